export { AcceptForm as default } from '@/components/auth/accept-form';

export const metadata = { title: 'Choose your password' };
