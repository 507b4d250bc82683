import { signIn } from 'next-auth/react';
import type { ReactNode } from 'react';
import { getSignIn } from '@/lib/contracts/operations/second-factor';
import { useRead } from '@/lib/queries/hooks';
import { Button } from '../ui/button';

/** Shown only where single sign-on is set up. */
export function ProviderButton(): ReactNode {
  const name = useRead(getSignIn, undefined, { refetchInterval: false }).data?.single_sign_on;
  return (
    name && (
      <div className="border-line border-t pt-4">
        <Button onClick={() => signIn('oidc', { callbackUrl: '/' })}>Continue with {name}</Button>
      </div>
    )
  );
}
