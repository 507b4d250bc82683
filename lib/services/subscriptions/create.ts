import type { SubscriptionInput } from '@/lib/contracts/subscription';
import { transaction } from '@/lib/infra/database';
import { sealJson } from '@/lib/infra/encryption';
import { newId } from '@/lib/infra/new-id';
import type { Actor } from '../actor';
import { recordAudit } from '../audit/record';
import { NO_CREDENTIALS, plainColumns, readCredentials, readEventTypes, readSecret, readUrl } from './read-input';
import { type ShownSubscription, showSubscription } from './show';
import type { StoredSecrets } from './target';

export async function createSubscription(
  actor: Actor,
  input: SubscriptionInput,
): Promise<ShownSubscription & { secret: string }> {
  const id = newId();
  const url = readUrl(input.endpoint_url);
  const profile = input.profile ?? actor.clinic.default_profile;
  const secrets: StoredSecrets = { current: readSecret(profile, input.secret), previous: [] };
  const data = {
    ...plainColumns(input),
    id,
    clinic_id: actor.clinic.id,
    name: input.name,
    endpoint_url: url.url,
    profile,
    event_types: readEventTypes(input.event_types),
    sealed_secrets: sealJson('subscriptions.sealed_secrets', id, secrets),
    sealed_credentials: sealJson('subscriptions.sealed_credentials', id, readCredentials(input, url, NO_CREDENTIALS)),
  };
  return transaction(async (tx) => {
    const row = await tx.subscription.create({ data: { ...data, health: { create: {} } }, include: { health: true } });
    const details = { name: row.name, host: new URL(url.url).host, event_types: row.event_types };
    await recordAudit(tx, actor, { action: 'subscription.created', targetId: id, details });
    return { ...showSubscription(row), secret: secrets.current };
  });
}
