import { closest } from 'fastest-levenshtein';

export interface CatalogueEntry {
  name: string;
  group: string;
  /** Where the patient key is in the data. */
  subject_path: string | null;
}

function group(title: string, subject_path: string | null, actions: Record<string, string>): CatalogueEntry[] {
  return Object.entries(actions).flatMap(([noun, verbs]) =>
    verbs.split(' ').map((verb) => ({ name: `${noun}.${verb}`, group: title, subject_path })),
  );
}

export const catalogue: CatalogueEntry[] = [
  ...group('Clinic records', 'book_no', {
    patient: 'registered updated camp_registered',
    vitals: 'recorded',
    consultation: 'created updated completed',
    prescription: 'added dispensed out_of_stock replaced',
    queue: 'status_changed priority_changed',
    'lab.result': 'ready',
  }),
  ...group('Clinic records', null, { camp: 'created updated deleted attendance_updated', 'pharmacy.stock': 'update' }),
  ...group('Scheduling', 'patient_id', {
    appointment: 'created confirmed cancelled rescheduled completed no_show checked_in',
    slot: 'released',
  }),
  ...group('Scribe', 'metadata.emr_patient_id', { session: 'started ended completed failed expired' }),
  ...group('Child helpline', 'case.id', {
    case: 'created updated assigned status_changed escalated resolved',
    communication: 'received',
  }),
  ...group('Child helpline', 'case_id', { audio: 'processed', ai: 'prediction_complete' }),
  ...group('Child helpline', null, { user: 'login' }),
  ...group('Canvas', null, {
    'canvas.medication_request': 'activated',
    'canvas.medication_dispense': 'completed',
    'canvas.appointment': 'booked',
    'canvas.patient': 'updated',
    'canvas.task': 'completed',
  }),
  ...group('Write-back', 'canvasPatientId', { patient: 'archived restored' }),
  ...group('Write-back', null, { task: 'assigned', consent: 'revoked', medication_request: 'cancelled' }),
  ...group('Carehook', null, {
    webhook: 'test',
    'carehook.subscription': 'paused',
    'carehook.delivery': 'dead_lettered recovered',
    'carehook.source': 'signature_failures',
  }),
];

const byName = new Map(catalogue.map((entry) => [entry.name, entry]));

/** In any letter case. Canvas events are named by rule, so every `canvas.<resource>.<action>` is known. */
export function findEventType(name: string): CatalogueEntry | undefined {
  const lower = name.toLowerCase();
  const byRule = /^canvas\.[a-z_]+\.[a-z_]+$/.test(lower);
  return byName.get(lower) ?? (byRule ? { name: lower, group: 'Canvas', subject_path: null } : undefined);
}

export function nearestEventType(name: string): string {
  return closest(name.toLowerCase(), [...byName.keys()]);
}
