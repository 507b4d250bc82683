import type { Handler } from '../handler';

export const taskAssigned: Handler = {
  resourceType: 'Task',
  idField: 'canvasTaskId',
  change: (idOf) => ({ field: 'owner', value: { reference: `Practitioner/${idOf('canvasPractitionerId')}` } }),
  // Canvas appends every note that an update carries.
  canvas: { leaveOut: ['note'] },
};
