import { type ReactNode, useState } from 'react';
import { getSecondFactor, removeSecondFactor, renewRecoveryCodes } from '@/lib/contracts/operations/second-factor';
import { call } from '@/lib/queries/call';
import { useRead } from '@/lib/queries/hooks';
import { Button } from '../ui/button';
import { Drawer } from '../ui/drawer';
import { Card } from '../ui/layout';
import { Pending } from '../ui/notice';
import { CodeForm } from './code-form';
import { Enrol } from './enrol';
import { RecoveryCodes } from './recovery-codes';

const WITHOUT = {
  optional: 'With one, signing in also takes a code from your phone.',
  reveal: 'Nobody may reveal patient data without one.',
  everyone: 'Everyone must have one.',
};

export function SecondFactor(): ReactNode {
  const { data: factor, error, refetch } = useRead(getSecondFactor);
  const [open, setOpen] = useState<'Set up' | 'New recovery codes' | 'Turn off'>();
  if (!factor) return <Pending error={error} />;
  function close(): void {
    setOpen(undefined);
    void refetch();
  }
  const actions = factor.confirmed_at ? (['New recovery codes', 'Turn off'] as const) : (['Set up'] as const);
  return (
    <Card title="Second factor">
      <p role="status">
        {factor.confirmed_at
          ? `On. Recovery codes left: ${factor.recovery_codes_left}.`
          : `Off. ${WITHOUT[factor.required]}`}
      </p>
      <div className="flex flex-wrap gap-2">
        {actions.map((action) => (
          <Button key={action} onClick={() => setOpen(action)}>
            {action}
          </Button>
        ))}
      </div>
      {open && (
        <Drawer title={`Second factor: ${open.toLowerCase()}`} onClose={close}>
          {open === 'Set up' && <Enrol onDone={close} />}
          {open === 'New recovery codes' && (
            <RecoveryCodes action="Replace codes" issue={(body) => call(renewRecoveryCodes, { body })} onDone={close}>
              <p>The recovery codes that you have now stop working.</p>
            </RecoveryCodes>
          )}
          {open === 'Turn off' && (
            <>
              <p>{WITHOUT[factor.required]} To move to a new phone, turn it off and set it up again.</p>
              <CodeForm action="Turn off" onSubmit={(body) => call(removeSecondFactor, { body }).then(close)} />
            </>
          )}
        </Drawer>
      )}
    </Card>
  );
}
