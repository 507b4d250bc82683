import type { Handler } from '../handler';

export const medicationRequestCancelled: Handler = {
  resourceType: 'MedicationRequest',
  idField: 'medicationRequestId',
  change: () => ({ field: 'status', value: 'cancelled' }),
  canvas: { refusal: 'MedicationRequest is read-only in Canvas' },
};
