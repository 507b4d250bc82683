import { enqueue } from 'carehook/sdk';
import { z } from 'zod';
import { found } from '../refusal';
import { count, recordId, route, text } from '../route';
import { insert, update } from '../tables';

const plan = z.object({ camp_date: z.iso.date(), location: text, expected_patients: count });

export const campRoutes = [
  route('POST', '/medical-camps', plan.shape, async (tx, input, now) => {
    const camp = await insert(tx, 'camps', input);
    await enqueue(tx, 'camp.created', { camp_id: camp.camp_id, ...input, created_at: now });
    return camp;
  }),

  route('PUT', '/medical-camps/:camp_id', { camp_id: recordId, ...plan.partial().shape }, async (tx, input, now) => {
    const { after, changes } = await update(tx, 'camps', input.camp_id, input);
    if (changes) await enqueue(tx, 'camp.updated', { camp_id: after.camp_id, ...changes, updated_at: now });
    return after;
  }),

  route('DELETE', '/medical-camps/:camp_id', { camp_id: recordId }, async (tx, { camp_id }, now) => {
    const sql = 'DELETE FROM camps WHERE camp_id = $1 RETURNING camp_id, camp_date, location';
    const camp = found((await tx.query(sql, [camp_id])).rows[0], 'camp');
    await enqueue(tx, 'camp.deleted', { ...camp, deleted_at: now });
    return camp;
  }),

  route(
    'POST',
    '/medical-camps/:camp_id/update-attended-count',
    { camp_id: recordId },
    async (tx, { camp_id }, now) => {
      const sql = "SELECT count(*)::int FROM visits WHERE camp_id = $1 AND status <> 'no_show'";
      const attended_patients: number = (await tx.query(sql, [camp_id])).rows[0].count;
      const { after } = await update(tx, 'camps', camp_id, { attended_patients });
      const { camp_date } = after;
      await enqueue(tx, 'camp.attendance_updated', { camp_id, camp_date, attended_patients, updated_at: now });
      return after;
    },
  ),
];
