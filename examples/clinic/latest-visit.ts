import type { Transaction } from './database';
import { found } from './refusal';
import type { Row } from './tables';

export async function latestVisit(tx: Transaction, book_no: number): Promise<Row<'visits'>> {
  const { rows } = await tx.query('SELECT * FROM visits WHERE book_no = $1 ORDER BY visit_id DESC LIMIT 1', [book_no]);
  return found(rows[0], 'patient at any camp');
}
