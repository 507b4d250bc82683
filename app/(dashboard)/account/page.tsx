export { Account as default } from '@/components/auth/account';

export const metadata = { title: 'Your account' };
