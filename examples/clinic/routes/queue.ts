import { enqueue } from 'carehook/sdk';
import { z } from 'zod';
import type { Transaction } from '../database';
import { latestVisit } from '../latest-visit';
import { Refusal } from '../refusal';
import { recordId, route, text } from '../route';
import { type Row, update } from '../tables';

const entry = { book_no: recordId, changed_by: text };
const status = z.enum(['waiting', 'in_progress', 'completed', 'no_show']);
const priority = z.enum(['normal', 'high', 'emergency']);

async function completeConsultation(tx: Transaction, visit: Row<'visits'>, now: string): Promise<void> {
  const { rows } = await tx.query(
    `SELECT consultation_id, doctor_id, doctor_name, specialization, chief_complaint, follow_up_required
     FROM consultations JOIN doctors USING (doctor_id) WHERE visit_id = $1`,
    [visit.visit_id],
  );
  if (!rows[0]) throw new Refusal(409, 'The patient has not been assigned a doctor.');
  const { book_no, camp_id } = visit;
  await enqueue(tx, 'consultation.completed', { ...rows[0], book_no, camp_id, completed_at: now });
}

export const queueRoutes = [
  route('PUT', '/queue/status-update', { ...entry, status }, async (tx, { book_no, changed_by, status }, now) => {
    const { visit_id, camp_id, queue_number } = await latestVisit(tx, book_no);
    const { before, after, changes } = await update(tx, 'visits', visit_id, { status });
    if (!changes) return after;
    await enqueue(tx, 'queue.status_changed', {
      book_no,
      camp_id,
      queue_number,
      previous_status: before.status,
      new_status: status,
      priority: after.priority,
      changed_at: now,
      changed_by,
    });
    // If this refuses, the event above is rolled back with the change.
    if (status === 'completed') await completeConsultation(tx, after, now);
    return after;
  }),

  route('PUT', '/queue/priority', { ...entry, priority }, async (tx, { book_no, changed_by, priority }, now) => {
    const { visit_id, camp_id, queue_number } = await latestVisit(tx, book_no);
    const { before, after, changes } = await update(tx, 'visits', visit_id, { priority });
    if (!changes) return after;
    await enqueue(tx, 'queue.priority_changed', {
      book_no,
      camp_id,
      queue_number,
      previous_priority: before.priority,
      new_priority: priority,
      changed_at: now,
      changed_by,
    });
    return after;
  }),
];
