import { textOf, valueAt } from '../json/raw-json';
import { fhir } from './fhir';
import { hmacScheme } from './hmac';
import type { Scheme } from './scheme';

const hub = hmacScheme({ header: 'X-Hub-Signature', prefix: 'sha256=' });

const metriport = hmacScheme({
  header: 'x-metriport-signature',
  event_type: { path: 'meta.type' },
  event_id: { path: 'meta.messageId' },
});

/** Presets of the configurable verifier. */
export const vendorSchemes = {
  github: hmacScheme({
    header: 'X-Hub-Signature-256',
    prefix: 'sha256=',
    event_type: { header: 'X-GitHub-Event' },
    event_id: { header: 'X-GitHub-Delivery' },
  }),
  // Its notifications are topic-based FHIR Bundles.
  athenahealth: {
    ...hub,
    speaksFhir: true,
    read: fhir.read,
    example: (type, data) => ({ ...hub.example(type, data), body: fhir.example(type, data).body }),
  },
  stripe: hmacScheme({
    header: 'Stripe-Signature',
    prefix: 'v1=',
    signed_text: '{timestamp}.{body}',
    timestamp: { header: 'Stripe-Signature', prefix: 't=' },
    event_type: { path: 'type' },
    event_id: { path: 'id' },
  }),
  calcom: hmacScheme({ header: 'X-Cal-Signature-256', event_type: { path: 'triggerEvent' } }),
  metriport: {
    ...metriport,
    successStatus: 200,
    read(request) {
      const pong = textOf(valueAt(request.body, 'ping'));
      return pong === undefined ? metriport.read(request) : { events: [], senderName: 'ping', answer: { pong } };
    },
  },
} satisfies Record<string, Scheme>;
