export { AlertList as default } from '@/components/alerts/alert-list';

export const metadata = { title: 'Alerts' };
