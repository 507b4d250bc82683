import { signIn } from 'next-auth/react';
import { getSignIn } from '@/lib/contracts/operations/second-factor';
import { call, switchClinic } from '@/lib/queries/call';

export interface Account {
  email: string;
  password: string;
}

const REFUSALS: Record<string, string> = {
  wrong: 'The email address or the password is wrong.',
  throttled: 'Too many tries. Wait 15 minutes, then try again.',
  not_invited: 'Your account has no access to Carehook. Ask an admin to invite your email address.',
  no_email: 'The provider did not give Carehook your email address.',
  unverified: 'The provider has not verified your email address.',
  other_identity: 'This email address is tied to another account at the provider. Ask an admin to reset it.',
  OAuthSignin: "The provider cannot be reached. Carehook's log has the cause.",
  OAuthCallback: 'Single sign-on was cancelled, or did not finish. Try again.',
  Callback: 'Single sign-on was cancelled, or did not finish. Try again.',
};

export function describeRefusal(code: string): string {
  return Object.hasOwn(REFUSALS, code) ? REFUSALS[code]! : 'Carehook cannot sign you in just now.';
}

/** Signs in and opens the dashboard or the second step, or throws the reason why not. */
export async function enter({ email, password }: Account): Promise<void> {
  const result = await signIn('credentials', { email, password, redirect: false });
  if (!result?.ok || result.error) throw new Error(describeRefusal(result?.error ?? ''));
  if ((await call(getSignIn)).step === 'done') switchClinic();
  else window.location.assign('/sign-in');
}
