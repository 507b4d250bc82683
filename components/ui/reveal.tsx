import { type ReactNode, useEffect } from 'react';
import type { Operation, Parsed } from '@/lib/contracts/operation';
import type { Input as Request } from '@/lib/queries/call';
import { useCan, useChange } from '@/lib/queries/hooks';
import { Button } from './button';
import { Form } from './form';
import { Input } from './inputs';

const SHOWN_MS = 60_000;

interface Props<Op extends Operation> {
  operation: Op;
  id: string;
  /** Such as "payload". */
  what: string;
  children(content: Parsed<Op, 'output'>): ReactNode;
}

/** Asks for a reason, shows content, and hides it again by itself. */
export function Reveal<Op extends Operation>({ operation, id, what, children }: Props<Op>): ReactNode {
  const change = useChange(operation);
  const { data, reset } = change;
  useEffect(() => {
    if (!data) return;
    const timer = setTimeout(reset, SHOWN_MS);
    return () => clearTimeout(timer);
  }, [data, reset]);

  if (!useCan('reveal')) return <p className="text-soft">The {what} is hidden. Only a superadmin can reveal it.</p>;
  if (data) {
    return (
      <>
        {children(data)}
        <p className="text-soft flex items-center gap-3 text-xs">
          <Button autoFocus onClick={reset}>
            Hide
          </Button>{' '}
          It hides again in a minute.
        </p>
      </>
    );
  }
  return (
    <Form
      defaults={{ reason: '' }}
      change={change}
      action={`Reveal ${what}`}
      onSubmit={(body) => change.mutate({ params: { id }, body } as Request<Op>)}
    >
      <Input name="reason" label={`Reason to see the ${what}`} hint="It goes in the audit log. Name no patient." />
    </Form>
  );
}
