'use client';

import type { ReactNode } from 'react';
import { AccountForm } from './account-form';
import { enter } from './enter';

export function SignInForm(): ReactNode {
  return <AccountForm title="Sign in" action="Sign in" onSubmit={enter} />;
}
