import type { Handler } from '../handler';

export const patientActive = (value: boolean): Handler => ({
  resourceType: 'Patient',
  idField: 'canvasPatientId',
  change: () => ({ field: 'active', value }),
});
