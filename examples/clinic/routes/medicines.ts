import { count, recordId, route, text } from '../route';
import { find, insert, update } from '../tables';

export const medicineRoutes = [
  route('POST', '/medicines', { medicine_formulation: text, quantity: count }, (tx, input) =>
    insert(tx, 'medicines', input),
  ),

  route('GET', '/medicines/:medicine_id', { medicine_id: recordId }, (tx, { medicine_id }) =>
    find(tx, 'medicines', medicine_id),
  ),

  // Carehook's action update_medicine_inventory calls this. It sets the stock outright, so a repeat is harmless.
  route('PUT', '/medicines/:medicine_id/inventory', { medicine_id: recordId, quantity: count }, async (tx, input) => {
    return (await update(tx, 'medicines', input.medicine_id, input)).after;
  }),
];
