import { type ReactNode, useEffect, useState } from 'react';
import { revealEvent } from '@/lib/contracts/operations/events';
import { useChange } from '@/lib/queries/hooks';
import { Button } from '../ui/button';
import { errorAt, Field } from '../ui/field';
import { Code } from '../ui/layout';
import { FormError } from '../ui/notice';

const SHOWN_MS = 60_000;

export function RevealPayload({ eventId }: { eventId: string }): ReactNode {
  const [reason, setReason] = useState('');
  const { mutate, reset, data, error, isPending } = useChange(revealEvent);
  useEffect(() => {
    if (!data) return;
    const timer = setTimeout(reset, SHOWN_MS);
    return () => clearTimeout(timer);
  }, [data, reset]);

  if (data) {
    return (
      <>
        <Code label="Payload, as it was written. It hides again in a minute.">{data.payload}</Code>
        <Button onClick={reset}>Hide</Button>
      </>
    );
  }
  return (
    <form
      className="grid gap-2"
      onSubmit={(event) => {
        event.preventDefault();
        mutate({ params: { id: eventId }, body: { reason } });
      }}
    >
      <Field
        label="Reason to see the payload"
        hint="It goes in the audit log. Name no patient."
        error={errorAt(error, 'reason')}
      >
        {(control) => <input {...control} value={reason} onChange={(event) => setReason(event.target.value)} />}
      </Field>
      <FormError error={error} />
      <Button type="submit" disabled={isPending}>
        Reveal payload
      </Button>
    </form>
  );
}
