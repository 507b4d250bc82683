export { SetupForm as default } from '@/components/auth/setup-form';

export const metadata = { title: 'Set up' };
