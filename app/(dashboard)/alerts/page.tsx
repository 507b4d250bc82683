export { AlertList as default } from '@/components/subscriptions/alert-list';

export const metadata = { title: 'Alerts' };
