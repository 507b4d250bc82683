'use client';

import { signOut } from 'next-auth/react';
import { type ReactNode, useEffect, useState } from 'react';
import { getSignIn, giveCode } from '@/lib/contracts/operations/second-factor';
import { call, switchClinic } from '@/lib/queries/call';
import { Button } from '../ui/button';
import { Card, PageHeader } from '../ui/layout';
import { Notice } from '../ui/notice';
import { AccountForm } from './account-form';
import { CodeForm } from './code-form';
import { Enrol } from './enrol';
import { describeRefusal, enter } from './enter';
import { ProviderButton } from './provider-button';

export function SignInForm(): ReactNode {
  const [{ step, refusal }, setState] = useState<{ step?: string; refusal?: string | null }>({});
  // Read once: the step must stay as it is while recovery codes are on show.
  useEffect(() => {
    call(getSignIn).then(
      ({ step }) => setState({ step, refusal: new URLSearchParams(window.location.search).get('error') }),
      () => setState({ refusal: 'unavailable' }),
    );
  }, []);

  if (step !== 'code' && step !== 'enrol') {
    return (
      <AccountForm title="Sign in" action="Sign in" onSubmit={enter}>
        <ProviderButton />
        <Notice>{refusal && describeRefusal(refusal)}</Notice>
      </AccountForm>
    );
  }
  const open = (): void => switchClinic();
  return (
    <Card>
      {step === 'code' ? (
        <>
          <PageHeader title="Sign in: your code" />
          <CodeForm action="Sign in" onSubmit={(body) => call(giveCode, { body }).then(open)} />
        </>
      ) : (
        <>
          <PageHeader title="Set up a second factor" about="Everyone who signs in here must have one." />
          <Enrol onDone={open} />
        </>
      )}
      <div className="border-line border-t pt-4">
        <Button onClick={() => signOut({ redirect: false }).then(() => setState({}))}>Use another account</Button>
      </div>
    </Card>
  );
}
