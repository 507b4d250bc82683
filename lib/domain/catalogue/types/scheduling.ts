import { z } from 'zod';
import { defineType, type TypeDefinition } from '../define-type';
import { phi, plain, recordId } from '../marks';
import { text, time, whole } from '../values';

const id = z.guid();
const appointment = {
  id: recordId(id, 'The appointment'),
  provider_profile_id: recordId(id, 'The provider'),
  patient_id: phi(id, 'The patient'),
  appointment_type_id: phi(id, 'The kind of appointment'),
  location_id: recordId(id, 'Where it takes place'),
  start_time: phi(time, 'When it starts'),
  end_time: phi(time, 'When it ends'),
  status: plain(text, 'Its status after this event'),
  source: plain(text, 'How it was booked'),
  version: plain(whole, 'Grows with each change, so that a late event can be told from a new one'),
};
const APPOINTMENT = {
  id: '00000000-0000-4000-8000-000000000001',
  provider_profile_id: '00000000-0000-4000-8000-000000000002',
  patient_id: '00000000-0000-4000-8000-000000000003',
  appointment_type_id: '00000000-0000-4000-8000-000000000004',
  location_id: '00000000-0000-4000-8000-000000000005',
  start_time: '2026-03-01T09:30:00Z',
  end_time: '2026-03-01T10:00:00Z',
  source: 'api',
};

function change(description: string, status: string, version: number): TypeDefinition<typeof appointment> {
  return defineType(description, 'patient_id', appointment, { ...APPOINTMENT, status, version });
}

export const schedulingTypes = {
  'appointment.created': change('An appointment was booked', 'scheduled', 1),
  'appointment.confirmed': change('An appointment was confirmed', 'confirmed', 2),
  'appointment.cancelled': change('An appointment was cancelled', 'cancelled', 2),
  'appointment.rescheduled': change('An appointment moved to another time', 'scheduled', 2),
  'appointment.completed': change('An appointment took place', 'completed', 4),
  'appointment.no_show': change('The patient did not come', 'no_show', 3),
  'appointment.checked_in': change('The patient arrived', 'checked_in', 3),
  'slot.released': defineType(
    'A time slot became free',
    'patient_id',
    { ...appointment, patient_id: phi(id.nullish(), 'The patient who held it, if any') },
    { ...APPOINTMENT, status: 'cancelled', version: 2 },
  ),
};
