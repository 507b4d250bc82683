import { defineType } from '../define-type';
import { phi, plain } from '../marks';
import { text } from '../values';

/** Stands for every `fhir.<resource>.<action>`. The data is the resource, whose other fields all count as PHI. */
export const fhirType = defineType(
  'A FHIR server reported a change',
  null,
  {
    resourceType: plain(text.nullish(), 'The kind of FHIR resource'),
    id: phi(text.nullish(), "The resource's id, which for a Patient is the patient key"),
  },
  { resourceType: 'Observation', id: 'example' },
);
