import type { Transaction } from './database';
import { found } from './refusal';

interface Rows {
  patients: {
    book_no: number;
    patient_name: string;
    patient_age: number;
    patient_sex: string;
    patient_area: string;
    patient_phone_no: string;
  };
  camps: { camp_id: number; camp_date: string; location: string; expected_patients: number; attended_patients: number };
  doctors: { doctor_id: number; doctor_name: string; specialization: string };
  medicines: { medicine_id: number; medicine_formulation: string; quantity: number };
  visits: {
    visit_id: number;
    book_no: number;
    camp_id: number;
    specialization: string | null;
    queue_number: number;
    status: string;
    priority: string;
  };
  vitals: {
    visit_id: number;
    blood_pressure: string | null;
    pulse: number | null;
    blood_sugar: number | null;
    weight: number | null;
    height: number | null;
    extra_note: string | null;
  };
  consultations: {
    consultation_id: number;
    visit_id: number;
    doctor_id: number;
    chief_complaint: string | null;
    follow_up_required: boolean;
  };
  prescriptions: {
    prescription_id: number;
    consultation_id: number;
    medicine_id: number;
    quantity: number;
    days: number;
    time_slots: string[];
    dispatch_status: string;
    replaced_by_medicine_id: number | null;
  };
}
type Table = keyof Rows;
export type Row<Name extends Table> = Rows[Name];

const TABLES: Record<Table, { key: string; noun: string }> = {
  patients: { key: 'book_no', noun: 'patient' },
  camps: { key: 'camp_id', noun: 'camp' },
  doctors: { key: 'doctor_id', noun: 'doctor' },
  medicines: { key: 'medicine_id', noun: 'medicine' },
  visits: { key: 'visit_id', noun: 'visit' },
  vitals: { key: 'visit_id', noun: 'vitals' },
  consultations: { key: 'consultation_id', noun: 'consultation' },
  prescriptions: { key: 'prescription_id', noun: 'prescription' },
};

/** Lock a row that the transaction will change, so that two requests cannot both announce the same change. */
export async function find<Name extends Table>(
  tx: Transaction,
  table: Name,
  id: number,
  lock: 'FOR NO KEY UPDATE' | '' = '',
): Promise<Row<Name>> {
  const { key, noun } = TABLES[table];
  return found((await tx.query(`SELECT * FROM ${table} WHERE ${key} = $1 ${lock}`, [id])).rows[0], noun);
}

export async function insert<Name extends Table>(
  tx: Transaction,
  table: Name,
  values: Partial<Row<Name>>,
): Promise<Row<Name>> {
  const columns = Object.keys(values).map(tx.escapeIdentifier);
  const sql = `INSERT INTO ${table} (${columns}) VALUES (${columns.map((_, n) => `$${n + 1}`)}) RETURNING *`;
  return (await tx.query(sql, Object.values(values))).rows[0];
}

/** `changes` has the values that differ from those stored, and is null if none does. */
export async function update<Name extends Table>(
  tx: Transaction,
  table: Name,
  id: number,
  values: Partial<Row<Name>>,
): Promise<{ before: Row<Name>; after: Row<Name>; changes: Partial<Row<Name>> | null }> {
  const before = await find(tx, table, id, 'FOR NO KEY UPDATE');
  const differing = Object.entries(values).filter(([column, value]) => value !== before[column as keyof Row<Name>]);
  if (differing.length === 0) return { before, after: before, changes: null };

  const changes = Object.fromEntries(differing) as Partial<Row<Name>>;
  const set = differing.map(([column], n) => `${tx.escapeIdentifier(column)} = $${n + 2}`);
  await tx.query(`UPDATE ${table} SET ${set} WHERE ${TABLES[table].key} = $1`, [id, ...Object.values(changes)]);
  return { before, after: { ...before, ...changes }, changes };
}
