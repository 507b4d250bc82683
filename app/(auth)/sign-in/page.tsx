export { SignInForm as default } from '@/components/auth/sign-in-form';

export const metadata = { title: 'Sign in' };
