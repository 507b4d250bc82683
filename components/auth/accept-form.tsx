'use client';

import type { ReactNode } from 'react';
import { acceptLink } from '@/lib/contracts/operations/users';
import { call } from '@/lib/queries/call';
import { AccountForm } from './account-form';
import { type Account, enter } from './enter';
import { ProviderButton } from './provider-button';

async function setAndEnter({ password }: Account): Promise<void> {
  const { email } = await call(acceptLink, { body: { password, token: window.location.hash.slice(1) } });
  await enter({ email, password });
}

export function AcceptForm(): ReactNode {
  return (
    <AccountForm title="Choose your password" action="Save and sign in" isNew withoutEmail onSubmit={setAndEnter}>
      <ProviderButton />
    </AccountForm>
  );
}
