const BACKPORT = 'http://hl7.org/fhir/uv/subscriptions-backport/StructureDefinition/backport';
const MEDPLUM_SECRET = 'https://www.medplum.com/fhir/StructureDefinition/subscription-secret';

/** The R4 Subscription that makes a server notify a source. Criteria that are a URL name a topic. */
export function subscriptionResource(
  scheme: 'fhir' | 'medplum',
  criteria: string,
  endpoint: string,
  secret: string,
): object {
  const channel = { type: 'rest-hook', endpoint, payload: 'application/fhir+json' };
  const common = { resourceType: 'Subscription', reason: 'Send changes to Carehook', criteria };
  if (scheme === 'medplum') {
    // Medplum runs only Subscriptions that are made active.
    return { ...common, status: 'active', channel, extension: [{ url: MEDPLUM_SECRET, valueString: secret }] };
  }
  const requested = {
    ...common,
    status: 'requested',
    channel: { ...channel, header: [`Authorization: Bearer ${secret}`] },
  };
  if (!/^https?:/.test(criteria)) return requested;
  const _payload = { extension: [{ url: `${BACKPORT}-payload-content`, valueCode: 'full-resource' }] };
  return { ...requested, meta: { profile: [`${BACKPORT}-subscription`] }, channel: { ...requested.channel, _payload } };
}
