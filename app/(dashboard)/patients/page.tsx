export { Patients as default } from '@/components/privacy/patients';

export const metadata = { title: 'Patient requests' };
