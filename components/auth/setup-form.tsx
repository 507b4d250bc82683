'use client';

import type { ReactNode } from 'react';
import { setUp } from '@/lib/contracts/operations/users';
import { call } from '@/lib/queries/call';
import { AccountForm } from './account-form';
import { type Account, enter } from './enter';

async function createAndEnter(account: Account): Promise<void> {
  await call(setUp, { body: { ...account, token: window.location.hash.slice(1) } });
  await enter(account);
}

export function SetupForm(): ReactNode {
  const about = 'Make the first superadmin. This account has every clinic, and can reveal patient data under audit.';
  return <AccountForm title="Set up Carehook" about={about} action="Create account" isNew onSubmit={createAndEnter} />;
}
