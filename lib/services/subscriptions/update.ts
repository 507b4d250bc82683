import { ApiError } from '@/lib/contracts/api-error';
import { can } from '@/lib/contracts/permissions';
import type { SubscriptionInput } from '@/lib/contracts/subscription';
import { transaction, type Transaction } from '@/lib/infra/database';
import { sealJson } from '@/lib/infra/encryption';
import type { Actor } from '../actor';
import { recordAudit } from '../audit/record';
import { cancelWaiting } from '../deliveries/cancel-waiting';
import { cancelHistory } from '../deliveries/history';
import type { Credentials } from '../endpoints/credentials';
import { credentialsAt } from '../endpoints/credentials-at';
import { readCredentials } from '../endpoints/read-credentials';
import { readUrl } from '../endpoints/read-url';
import { CLOSED_CIRCUIT } from '../engine/circuit';
import { loadCatalogue } from '../event-types/catalogue';
import { checkPhi } from '../privacy/phi-fields';
import { holdForApproval } from './approve';
import { lockSubscription, type SubscriptionRow } from './find';
import { resolveHaltAlerts } from './halt';
import { readDestination, refuseActionChange } from './read-destination';
import { readEventTypes } from './read-event-types';
import { plainColumns, readSecret } from './read-input';
import { type ShownSubscription, showSubscription } from './show';
import { credentialsOf, liveSecrets, secretsOf, type StoredSecrets } from './target';

function secretsAfter(row: SubscriptionRow, profile: string, given: string | undefined): StoredSecrets {
  const secrets = given ? { current: given, previous: [] } : secretsOf(row);
  for (const secret of liveSecrets(secrets)) readSecret(profile, secret);
  return secrets;
}

/** EventBridge has one URL for all of a region's accounts, so it is the key that says who receives. */
const awsKeyOf = ({ auth }: Credentials): string | null => (auth?.type === 'aws' ? auth.access_key_id : null);

/** `row` must be locked. */
export async function changeSubscription(
  tx: Transaction,
  actor: Actor,
  row: SubscriptionRow,
  input: Partial<SubscriptionInput>,
): Promise<SubscriptionRow> {
  const { id } = row;
  const url = input.endpoint_url === undefined ? undefined : readUrl(input.endpoint_url);
  const profile = input.profile ?? row.profile;
  const statusChanged = input.status !== undefined && input.status !== row.status;
  const stored = credentialsOf(row);
  const credentials = readCredentials(input, url, url ? credentialsAt(url, row, input, stored) : stored);
  const isNewRecipient = (url && url.url !== row.endpoint_url) || awsKeyOf(credentials) !== awsKeyOf(stored);
  const event_types =
    input.event_types && !row.source_id
      ? readEventTypes(await loadCatalogue(row.clinic_id, tx), input.event_types, row.event_types)
      : row.event_types;
  const changed = await tx.subscription.update({
    where: { id },
    include: { health: true },
    data: {
      ...plainColumns(input),
      ...readDestination(input, { ...row, endpoint_url: url?.url ?? row.endpoint_url, event_types }, credentials),
      name: input.name,
      profile,
      sealed_secrets: sealJson('subscriptions.sealed_secrets', id, secretsAfter(row, profile, input.secret)),
      sealed_credentials: sealJson('subscriptions.sealed_credentials', id, credentials),
      health: { update: { ...CLOSED_CIRCUIT, ...(statusChanged && { consecutive_failures: 0 }) } },
      ...(isNewRecipient && { endpoint_url: url?.url, url_set_at: new Date() }),
      ...(input.secret && { secret_created_at: new Date(), previous_secret_expires_at: null }),
      ...(statusChanged && { status_reason: null }),
    },
  });
  await checkPhi(tx, changed, input, row.phi_fields);
  const saved = await holdForApproval(tx, actor, row, changed);
  if (row.awaiting_approval && saved.awaiting_approval && input.status === 'active') {
    throw new ApiError('forbidden', 'This subscription stays paused until a superadmin has approved it.');
  }
  if (!can(actor, 'operate')) await cancelHistory(tx, row, saved);
  if (statusChanged) await resolveHaltAlerts(tx, row, `${actor.label} set it to ${saved.status}.`);
  const details = {
    name: saved.name,
    fields: Object.keys(input),
    status: input.status,
    phi: input.phi,
    phi_fields: input.phi_fields,
    purpose: input.purpose,
    host: url && new URL(url.url).host,
  };
  await recordAudit(tx, actor, { action: 'subscription.updated', targetId: id, details });
  return saved;
}

/** Changes only the fields given. `input` may be a function of the stored row, which is locked meanwhile. */
export async function updateSubscription(
  actor: Actor,
  id: string,
  change: Partial<SubscriptionInput> | ((row: SubscriptionRow) => Partial<SubscriptionInput>),
): Promise<ShownSubscription> {
  const updated = await transaction(async (tx) => {
    const row = await lockSubscription(actor, id, tx);
    const input = typeof change === 'function' ? change(row) : change;
    refuseActionChange(row, input);
    return changeSubscription(tx, actor, row, input);
  });
  if (updated.status === 'disabled') await cancelWaiting(id);
  return showSubscription(updated);
}
