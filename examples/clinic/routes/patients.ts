import { enqueue } from 'carehook/sdk';
import { z } from 'zod';
import { Refusal } from '../refusal';
import { count, recordId, route, text } from '../route';
import { find, insert, update } from '../tables';

const details = z.object({
  patient_name: text,
  patient_age: count.max(150),
  patient_sex: text.toLowerCase().pipe(z.enum(['female', 'male', 'other'])),
  patient_area: text,
  patient_phone_no: text,
});

export const patientRoutes = [
  route('POST', '/patients', details.shape, async (tx, input, now) => {
    const patient = await insert(tx, 'patients', input);
    // The event is a row in the same transaction: it commits with the patient, or not at all.
    await enqueue(tx, 'patient.registered', { ...patient, created_at: now });
    return patient;
  }),

  route('PATCH', '/patients/:book_no', { book_no: recordId, ...details.partial().shape }, async (tx, input, now) => {
    const { after, changes } = await update(tx, 'patients', input.book_no, input);
    if (changes) await enqueue(tx, 'patient.updated', { ...after, updated_at: now });
    return after;
  }),

  route(
    'POST',
    '/patients/:book_no/register',
    { book_no: recordId, specialization: text.nullish() },
    async (tx, { book_no, specialization }, now) => {
      await find(tx, 'patients', book_no);
      // The lock on the active camp hands out its queue numbers one at a time.
      const active = await tx.query(`SELECT camp_id FROM camps WHERE camp_date <= current_date
        ORDER BY camp_date DESC, camp_id DESC LIMIT 1 FOR NO KEY UPDATE`);
      if (!active.rows[0]) throw new Refusal(409, 'No camp has begun.');
      const { camp_id } = active.rows[0];
      const last = await tx.query('SELECT max(queue_number) FROM visits WHERE camp_id = $1', [camp_id]);
      const queue_number = (last.rows[0].max ?? 0) + 1;
      const visit = await insert(tx, 'visits', { book_no, camp_id, specialization, queue_number });
      await enqueue(tx, 'patient.camp_registered', { book_no, camp_id, specialization, registered_at: now });
      return visit;
    },
  ),
];
