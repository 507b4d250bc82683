import type { Handler } from '../handler';
import { consentRevoked } from './consent-revoked';
import { medicationRequestCancelled } from './medication-request-cancelled';
import { patientActive } from './patient-active';
import { taskAssigned } from './task-assigned';

export const handlers = new Map<string, Handler>([
  ['patient.archived', patientActive(false)],
  ['patient.restored', patientActive(true)],
  ['task.assigned', taskAssigned],
  ['consent.revoked', consentRevoked],
  ['medication_request.cancelled', medicationRequestCancelled],
]);
