import type { AddressInfo } from 'node:net';
import { openDatabase } from './database';
import { campRoutes } from './routes/camps';
import { consultationRoutes } from './routes/consultations';
import { medicineRoutes } from './routes/medicines';
import { patientRoutes } from './routes/patients';
import { prescriptionRoutes } from './routes/prescriptions';
import { queueRoutes } from './routes/queue';
import { vitalsRoutes } from './routes/vitals';
import { createClinicServer } from './server';

const { CLINIC_DATABASE_URL, CLINIC_TOKEN, CLINIC_PORT = '4000' } = process.env;
if (!CLINIC_DATABASE_URL || !CLINIC_TOKEN) {
  console.error(
    'Set CLINIC_DATABASE_URL to a Postgres database, and CLINIC_TOKEN to the token that callers must send.',
  );
  process.exit(1);
}

const server = createClinicServer(await openDatabase(CLINIC_DATABASE_URL), CLINIC_TOKEN, [
  ...campRoutes,
  ...consultationRoutes,
  ...medicineRoutes,
  ...patientRoutes,
  ...prescriptionRoutes,
  ...queueRoutes,
  ...vitalsRoutes,
]);
server.listen(Number(CLINIC_PORT), '127.0.0.1', () => {
  console.log(`The clinic is running at http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
// Started by another program, it ends when that one does.
process.on('disconnect', () => process.exit());
