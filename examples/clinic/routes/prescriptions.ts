import { enqueue } from 'carehook/sdk';
import { z } from 'zod';
import type { Transaction } from '../database';
import { Refusal } from '../refusal';
import { count, recordId, route, text } from '../route';
import { find, insert, type Row, update } from '../tables';

const item = z.object({ medicine_id: recordId, quantity: count.min(1), days: count.min(1), time_slots: z.array(text) });

async function visitOf(tx: Transaction, consultation_id: number): Promise<Row<'visits'>> {
  return find(tx, 'visits', (await find(tx, 'consultations', consultation_id)).visit_id);
}

async function takeFromStock(tx: Transaction, medicine_id: number, quantity: number): Promise<void> {
  const sql = 'UPDATE medicines SET quantity = quantity - $2 WHERE medicine_id = $1 AND quantity >= $2';
  if (!(await tx.query(sql, [medicine_id, quantity])).rowCount) throw new Refusal(409, 'There is too little in stock.');
}

export const prescriptionRoutes = [
  route(
    'POST',
    '/consultations/:consultation_id/prescription',
    { consultation_id: recordId, medicines: z.array(item).min(1) },
    async (tx, { consultation_id, medicines: items }, now) => {
      const { book_no, camp_id } = await visitOf(tx, consultation_id);
      const prescriptions = [];
      const medicines = [];
      for (const each of items) {
        const { medicine_formulation } = await find(tx, 'medicines', each.medicine_id);
        prescriptions.push(await insert(tx, 'prescriptions', { consultation_id, ...each }));
        medicines.push({ ...each, medicine_formulation });
      }
      await enqueue(tx, 'prescription.added', { consultation_id, book_no, camp_id, medicines, added_at: now });
      return prescriptions;
    },
  ),

  route(
    'PUT',
    '/consultations/prescriptions/:prescription_id',
    {
      prescription_id: recordId,
      dispatch_status: z.enum(['pending', 'given', 'out_of_stock']).optional(),
      replaced_by_medicine_id: recordId.optional(),
    },
    async (tx, input, now) => {
      if (input.replaced_by_medicine_id) await find(tx, 'medicines', input.replaced_by_medicine_id);
      const { before, after, changes } = await update(tx, 'prescriptions', input.prescription_id, input);
      if (!changes) return after;
      if (before.dispatch_status === 'given') throw new Refusal(409, 'That medicine has been handed out.');

      const { prescription_id, consultation_id, quantity } = after;
      const { book_no, camp_id } = await visitOf(tx, consultation_id);
      const medicine_id = after.replaced_by_medicine_id ?? after.medicine_id;
      const { medicine_formulation } = await find(tx, 'medicines', medicine_id);
      if (changes.dispatch_status === 'given') await takeFromStock(tx, medicine_id, quantity);

      // One call fires at most one event, and a replacement wins.
      const data = { prescription_id, consultation_id, book_no, camp_id, medicine_id, medicine_formulation };
      if (changes.replaced_by_medicine_id) {
        await enqueue(tx, 'prescription.replaced', {
          prescription_id,
          book_no,
          camp_id,
          original_medicine_id: after.medicine_id,
          replacement_medicine_id: medicine_id,
          replacement_medicine_formulation: medicine_formulation,
          replaced_at: now,
        });
      } else if (changes.dispatch_status === 'given') {
        await enqueue(tx, 'prescription.dispensed', { ...data, quantity, dispensed_at: now });
      } else if (changes.dispatch_status === 'out_of_stock') {
        await enqueue(tx, 'prescription.out_of_stock', { ...data, out_of_stock_at: now });
      }
      return after;
    },
  ),
];
