import { signIn } from 'next-auth/react';
import { switchClinic } from '@/lib/queries/call';

export interface Account {
  email: string;
  password: string;
}

const REFUSALS: Record<string, string> = {
  wrong: 'The email address or the password is wrong.',
  throttled: 'Too many tries. Wait 15 minutes, then try again.',
};

/** Signs in and opens the dashboard, or throws the reason why not. */
export async function enter({ email, password }: Account): Promise<void> {
  const result = await signIn('credentials', { email, password, redirect: false });
  if (!result?.ok || result.error)
    throw new Error(REFUSALS[result?.error ?? ''] ?? 'Carehook cannot sign you in just now.');
  switchClinic();
}
