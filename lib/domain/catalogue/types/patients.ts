import { defineType } from '../define-type';
import { phi } from '../marks';
import { numberOrText, text, time, whole } from '../values';
import { AT, book_no, camp_id, VISIT } from './clinic-fields';

const patient = {
  book_no,
  patient_name: phi(text, 'Full name'),
  patient_age: phi(whole, 'Age in years'),
  patient_sex: phi(text, 'Sex, as recorded'),
  patient_area: phi(text, 'Where the patient lives'),
  patient_phone_no: phi(numberOrText, 'Phone number'),
};
const PATIENT = {
  book_no: 1042,
  patient_name: 'Asha Example',
  patient_age: 42,
  patient_sex: 'female',
  patient_area: 'Riverside',
  patient_phone_no: '555-0142',
};
const queue = {
  book_no,
  camp_id,
  queue_number: phi(numberOrText, "The patient's number in the queue"),
  changed_at: phi(time, 'When it changed'),
  changed_by: phi(numberOrText, 'Who changed it'),
};
const QUEUE = { ...VISIT, queue_number: 18, changed_at: AT, changed_by: 'front-desk' };

export const patientTypes = {
  'patient.registered': defineType(
    'A patient was registered',
    'book_no',
    { ...patient, created_at: phi(time, 'When the patient was registered') },
    { ...PATIENT, created_at: AT },
  ),
  'patient.updated': defineType(
    "A patient's details changed. The data is the whole patient",
    'book_no',
    { ...patient, updated_at: phi(time, 'When the details changed') },
    { ...PATIENT, updated_at: AT },
  ),
  'patient.camp_registered': defineType(
    'A patient was registered for the active camp',
    'book_no',
    {
      book_no,
      camp_id,
      specialization: phi(text.nullish(), 'The specialty asked for'),
      registered_at: phi(time, 'When the patient was registered for the camp'),
    },
    { ...VISIT, specialization: 'General medicine', registered_at: AT },
  ),
  'vitals.recorded': defineType(
    "Vitals were recorded for a patient's latest visit",
    'book_no',
    {
      book_no,
      camp_id,
      blood_pressure: phi(text.nullish(), 'Systolic over diastolic, in mmHg'),
      pulse: phi(numberOrText.nullish(), 'Beats a minute'),
      blood_sugar: phi(numberOrText.nullish(), 'In mg/dL'),
      weight: phi(numberOrText.nullish(), 'In kilograms'),
      height: phi(numberOrText.nullish(), 'In centimetres'),
      extra_note: phi(text.nullish(), 'A note in free text'),
      recorded_at: phi(time, 'When the vitals were recorded'),
    },
    {
      ...VISIT,
      blood_pressure: '120/80',
      pulse: 72,
      blood_sugar: 96,
      weight: 61.5,
      height: 160,
      extra_note: 'Fasting',
      recorded_at: AT,
    },
  ),
  'queue.status_changed': defineType(
    'A patient moved to another stage of the queue',
    'book_no',
    {
      ...queue,
      previous_status: phi(text, 'The stage before'),
      new_status: phi(text, 'The stage now'),
      priority: phi(numberOrText, "The patient's priority"),
    },
    { ...QUEUE, previous_status: 'waiting', new_status: 'in_progress', priority: 'normal' },
  ),
  'queue.priority_changed': defineType(
    "A patient's priority in the queue changed",
    'book_no',
    {
      ...queue,
      previous_priority: phi(numberOrText, 'The priority before'),
      new_priority: phi(numberOrText, 'The priority now'),
    },
    { ...QUEUE, previous_priority: 'normal', new_priority: 'high' },
  ),
};
