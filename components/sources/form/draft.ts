import type { z } from 'zod';
import { DEFAULT_OUTBOX_TABLE } from '@/lib/contracts/outbox-table';
import type { Source, sourceInput } from '@/lib/contracts/source';
import { isPolled } from '@/lib/contracts/source-schemes';
import { commaList } from '../../ui/comma-list';
import { type ActionDraft, actionDrafts, actionMappingOf } from './actions';
import { type VerifierDraft, verifierDraft, verifierOf } from './verifier';

export type SourceBody = z.input<typeof sourceInput>;

/** The source form's values. */
export interface Draft extends Record<
  'name' | 'scheme' | 'allowed_event_types' | 'default_event_type' | 'secret',
  string
> {
  verifier: VerifierDraft;
  outbox: Record<'database_url' | 'table' | 'ca', string>;
  sqs: Record<'queue_url' | 'region' | 'access_key_id' | 'secret_access_key', string>;
  actions: ActionDraft[];
}

export function draftOf(stored: Source | undefined): Draft {
  return {
    name: stored?.name ?? '',
    scheme: stored?.scheme ?? 'standard',
    allowed_event_types: stored?.allowed_event_types.join(', ') ?? '',
    default_event_type: stored?.default_event_type ?? '',
    secret: '',
    verifier: verifierDraft(stored?.verifier),
    outbox: { database_url: '', table: DEFAULT_OUTBOX_TABLE, ...stored?.outbox, ca: stored?.outbox?.ca ?? '' },
    sqs: { queue_url: '', region: '', access_key_id: '', secret_access_key: '', ...stored?.sqs },
    actions: actionDrafts(stored?.action_mapping ?? {}),
  };
}

export function bodyOf({ name, scheme, secret, outbox, sqs, ...draft }: Draft): SourceBody {
  return {
    name,
    scheme,
    allowed_event_types: commaList(draft.allowed_event_types),
    default_event_type: draft.default_event_type.trim() || null,
    action_mapping: actionMappingOf(draft.actions),
    ...(secret.trim() && !isPolled(scheme) && { secret }),
    ...(scheme === 'hmac' && { verifier: verifierOf(draft.verifier) }),
    ...(scheme === 'outbox' && { outbox: { ...outbox, ca: outbox.ca.trim() || null } }),
    ...(scheme === 'sqs' && { sqs: { ...sqs, region: sqs.region.trim() || undefined } }),
  };
}
