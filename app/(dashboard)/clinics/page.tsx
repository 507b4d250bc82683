export { Clinics as default } from '@/components/admin/clinics';

export const metadata = { title: 'Clinics' };
