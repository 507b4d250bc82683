import { exampleResource, fhirEvent, targetOfReference, targetOfResource } from './fhir-resource';
import { hmacScheme } from './hmac';
import { type Scheme, Unreadable } from './scheme';

const signed = hmacScheme({ header: 'X-Signature' });

export const medplum: Scheme = {
  ...signed,
  speaksFhir: true,
  read(request) {
    const interaction = request.header('x-medplum-interaction')?.toLowerCase();
    const deleted = request.header('x-medplum-deleted-resource');
    const target = deleted ? targetOfReference(deleted) : targetOfResource(request.body);
    if (!target) throw new Unreadable('The body must be a FHIR resource, or X-Medplum-Deleted-Resource must name one.');
    const action = interaction === 'create' || interaction === 'update' ? `${interaction}d` : undefined;
    const event = deleted ? fhirEvent(target, undefined, 'deleted') : fhirEvent(target, request.body, action);
    return { events: [event], resourceType: target.resourceType };
  },
  example(type, data) {
    const { resource, action } = exampleResource(type, 'fhir');
    const { headers, signing } = signed.example(type, data);
    const interaction = action === 'created' ? 'create' : 'update';
    return { body: JSON.stringify(resource), headers: { ...headers, 'X-Medplum-Interaction': interaction }, signing };
  },
};
