import { type Handler, idAt } from '../handler';

export const taskAssigned: Handler = {
  resourceType: 'Task',
  idField: 'canvasTaskId',
  change: (data) => ({ field: 'owner', value: { reference: `Practitioner/${idAt(data, 'canvasPractitionerId')}` } }),
  // Canvas appends every note that an update carries.
  canvas: { leaveOut: ['note'] },
};
