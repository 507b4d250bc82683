import { defineType } from '../define-type';
import { phi, recordId } from '../marks';
import { text } from '../values';

const patient = { canvasPatientId: phi(text, 'The Patient on the FHIR server') };

export const writeBackTypes = {
  'patient.archived': defineType('A patient was archived', 'canvasPatientId', patient, { canvasPatientId: 'example' }),
  'patient.restored': defineType('An archived patient was restored', 'canvasPatientId', patient, {
    canvasPatientId: 'example',
  }),
  'task.assigned': defineType(
    'A task was given to a practitioner',
    null,
    {
      canvasTaskId: recordId(text, 'The Task on the FHIR server'),
      canvasPractitionerId: recordId(text, 'The Practitioner who has it now'),
    },
    { canvasTaskId: 'example', canvasPractitionerId: 'example' },
  ),
  'consent.revoked': defineType(
    'A patient withdrew a consent',
    null,
    { canvasConsentId: recordId(text, 'The Consent on the FHIR server') },
    { canvasConsentId: 'example' },
  ),
  'medication_request.cancelled': defineType(
    'A medication request was cancelled',
    null,
    { medicationRequestId: recordId(text, 'The MedicationRequest on the FHIR server') },
    { medicationRequestId: 'example' },
  ),
};
