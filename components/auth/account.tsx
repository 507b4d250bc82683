'use client';

import type { ReactNode } from 'react';
import { changePassword, getMe } from '@/lib/contracts/operations/identity';
import { getSecondFactor } from '@/lib/contracts/operations/second-factor';
import { useChange, useRead } from '@/lib/queries/hooks';
import { Form } from '../ui/form';
import { Input } from '../ui/inputs';
import { Card, PageHeader } from '../ui/layout';
import { NewPassword } from './new-password';
import { SecondFactor } from './second-factor';

export function Account(): ReactNode {
  const change = useChange(changePassword);
  const hasPassword = useRead(getSecondFactor).data?.has_password ?? true;
  return (
    <div className="grid max-w-xl grid-cols-1 gap-5">
      <PageHeader title="Your account" about={useRead(getMe).data?.label} />
      <Card title="Password">
        {!hasPassword ? (
          <p>You use single sign-on, and have no password here.</p>
        ) : change.isSuccess ? (
          <p role="status">Your password is changed, and you are signed out everywhere else.</p>
        ) : (
          <Form
            defaults={{ current_password: '', password: '' }}
            change={change}
            action="Change password"
            onSubmit={(body) => change.mutate({ body })}
          >
            <Input name="current_password" label="Current password" type="password" autoComplete="current-password" />
            <NewPassword label="New password" />
          </Form>
        )}
      </Card>
      <SecondFactor />
    </div>
  );
}
