import { enqueue } from 'carehook/sdk';
import { z } from 'zod';
import type { Transaction } from '../database';
import { latestVisit } from '../latest-visit';
import { found } from '../refusal';
import { count, recordId, route, text } from '../route';
import { find, type Row, update } from '../tables';

const measure = z.number().positive().nullish();
const vitals = {
  blood_pressure: text.nullish(),
  pulse: count.nullish(),
  blood_sugar: measure,
  weight: measure,
  height: measure,
  extra_note: text.nullish(),
};

async function latestVisitWithVitals(tx: Transaction, book_no: number): Promise<Row<'visits'> | undefined> {
  const sql =
    'SELECT visits.* FROM visits JOIN vitals USING (visit_id) WHERE book_no = $1 ORDER BY visit_id DESC LIMIT 1';
  return (await tx.query(sql, [book_no])).rows[0];
}

export const vitalsRoutes = [
  route('GET', '/patients/vitals/:book_no', { book_no: recordId }, async (tx, { book_no }) =>
    find(tx, 'vitals', found(await latestVisitWithVitals(tx, book_no), 'vitals').visit_id),
  ),

  // Carehook's action update_patient_extra_note calls this with a note alone.
  route(
    'PUT',
    '/patients/vitals/:book_no',
    { book_no: recordId, ...vitals },
    async (tx, { book_no, ...given }, now) => {
      const { patient_sex } = await find(tx, 'patients', book_no);
      // A result can come after the patient has registered for the next camp, and belongs with the vitals already taken.
      const measured =
        Object.keys(given).join() === 'extra_note' ? await latestVisitWithVitals(tx, book_no) : undefined;
      const { visit_id, camp_id } = measured ?? (await latestVisit(tx, book_no));
      await tx.query('INSERT INTO vitals (visit_id) VALUES ($1) ON CONFLICT DO NOTHING', [visit_id]);
      const { after } = await update(tx, 'vitals', visit_id, given);
      const { blood_pressure, pulse, blood_sugar, weight, height, extra_note } = after;
      await enqueue(
        tx,
        'vitals.recorded',
        { book_no, camp_id, blood_pressure, pulse, blood_sugar, weight, height, extra_note, recorded_at: now },
        { tags: [`patient_sex:${patient_sex}`] },
      );
      return after;
    },
  ),
];
