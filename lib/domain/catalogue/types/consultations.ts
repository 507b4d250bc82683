import { z } from 'zod';
import { defineType } from '../define-type';
import { phi, plain, recordId } from '../marks';
import { numberOrText, text, time, whole, yesNo } from '../values';
import { AT, book_no, camp_id, consultation_id, medicine_id, VISIT } from './clinic-fields';

const visit = { consultation_id, book_no, camp_id };
const doctor = {
  doctor_id: recordId(numberOrText, 'The doctor'),
  doctor_name: plain(text, "The doctor's name"),
  specialization: phi(text, 'The specialty that the patient was seen for'),
};
const findings = {
  chief_complaint: phi(text.nullable(), 'Why the patient came'),
  follow_up_required: phi(yesNo, 'Whether the patient must come again'),
};
const prescription_id = recordId(numberOrText, 'The prescription');
const medicine = { medicine_id, medicine_formulation: phi(text, "The medicine's name, strength and form") };
const quantity = phi(whole, 'How many units');

const CONSULTATION = { consultation_id: 311, ...VISIT };
const DOCTOR = { doctor_id: 5, doctor_name: 'Dr Sam Sample', specialization: 'General medicine' };
const FINDINGS = { chief_complaint: 'Headache for three days', follow_up_required: true };
const MEDICINE = { medicine_id: 27, medicine_formulation: 'Paracetamol 500 mg tablet' };

export const consultationTypes = {
  'consultation.created': defineType(
    'A doctor was assigned to a patient',
    'book_no',
    { ...visit, ...doctor, created_at: phi(time, 'When the doctor was assigned') },
    { ...CONSULTATION, ...DOCTOR, created_at: AT },
  ),
  'consultation.updated': defineType(
    "A consultation's complaint or follow-up changed",
    'book_no',
    { consultation_id, book_no, ...findings, updated_at: phi(time, 'When it changed') },
    { consultation_id: 311, book_no: 1042, ...FINDINGS, updated_at: AT },
  ),
  'consultation.completed': defineType(
    'A consultation ended',
    'book_no',
    { ...visit, ...doctor, ...findings, completed_at: phi(time, 'When it ended') },
    { ...CONSULTATION, ...DOCTOR, ...FINDINGS, completed_at: AT },
  ),
  'prescription.added': defineType(
    'Medicines were prescribed. One event covers the whole batch',
    'book_no',
    {
      ...visit,
      medicines: phi(
        z.array(
          z.looseObject({
            ...medicine,
            quantity,
            days: phi(whole, 'For how many days'),
            time_slots: phi(z.union([z.array(text), text]), 'The times of day to take it'),
          }),
        ),
        'What was prescribed',
      ),
      added_at: phi(time, 'When they were prescribed'),
    },
    {
      ...CONSULTATION,
      medicines: [{ ...MEDICINE, quantity: 10, days: 5, time_slots: ['morning', 'night'] }],
      added_at: AT,
    },
  ),
  'prescription.dispensed': defineType(
    'A prescribed medicine was handed out',
    'book_no',
    { prescription_id, ...visit, ...medicine, quantity, dispensed_at: phi(time, 'When it was handed out') },
    { prescription_id: 902, ...CONSULTATION, ...MEDICINE, quantity: 10, dispensed_at: AT },
  ),
  'prescription.out_of_stock': defineType(
    'A prescribed medicine was out of stock',
    'book_no',
    { prescription_id, ...visit, ...medicine, out_of_stock_at: phi(time, 'When it was found to be out of stock') },
    { prescription_id: 902, ...CONSULTATION, ...MEDICINE, out_of_stock_at: AT },
  ),
  'prescription.replaced': defineType(
    'A prescribed medicine was replaced by another',
    'book_no',
    {
      prescription_id,
      book_no,
      camp_id,
      original_medicine_id: phi(numberOrText, 'The medicine first prescribed'),
      replacement_medicine_id: phi(numberOrText, 'The medicine given in its place'),
      replacement_medicine_formulation: phi(text, "The replacement's name, strength and form"),
      replaced_at: phi(time, 'When it was replaced'),
    },
    {
      prescription_id: 902,
      ...VISIT,
      original_medicine_id: 27,
      replacement_medicine_id: 31,
      replacement_medicine_formulation: 'Ibuprofen 200 mg tablet',
      replaced_at: AT,
    },
  ),
  'lab.result.ready': defineType(
    'A laboratory has a result for a patient',
    'book_no',
    { book_no, result: phi(text, 'The result, in free text') },
    { book_no: 1042, result: 'Haemoglobin 13.2 g/dL' },
  ),
};
