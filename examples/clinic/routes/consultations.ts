import { enqueue } from 'carehook/sdk';
import { z } from 'zod';
import { latestVisit } from '../latest-visit';
import { recordId, route, text } from '../route';
import { find, insert, update } from '../tables';

export const consultationRoutes = [
  route('POST', '/doctors', { doctor_name: text, specialization: text }, (tx, input) => insert(tx, 'doctors', input)),

  route('POST', '/doctors/assign-doctor', { book_no: recordId, doctor_id: recordId }, async (tx, input, now) => {
    const { visit_id, book_no, camp_id } = await latestVisit(tx, input.book_no);
    const doctor = await find(tx, 'doctors', input.doctor_id);
    const consultation = await insert(tx, 'consultations', { visit_id, doctor_id: doctor.doctor_id });
    const { consultation_id } = consultation;
    await enqueue(tx, 'consultation.created', { consultation_id, book_no, camp_id, ...doctor, created_at: now });
    return consultation;
  }),

  route(
    'PUT',
    '/consultations/:consultation_id',
    { consultation_id: recordId, chief_complaint: text.nullish(), follow_up_required: z.boolean().optional() },
    async (tx, input, now) => {
      const { after, changes } = await update(tx, 'consultations', input.consultation_id, input);
      if (!changes) return after;
      const { consultation_id, chief_complaint, follow_up_required } = after;
      const { book_no } = await find(tx, 'visits', after.visit_id);
      const data = { consultation_id, book_no, chief_complaint, follow_up_required, updated_at: now };
      await enqueue(tx, 'consultation.updated', data);
      return after;
    },
  ),
];
