import type { ReactNode } from 'react';
import { useForm } from 'react-hook-form';
import { type ShownRequest, testSubscription } from '@/lib/contracts/operations/subscriptions';
import { useChange } from '@/lib/queries/hooks';
import { AttemptResult } from '../deliveries/attempt-result';
import { Button } from '../ui/button';
import { errorAt, Field } from '../ui/field';
import { Card, Code } from '../ui/layout';
import { FormError } from '../ui/notice';

function asText({ method, url, headers, body }: ShownRequest): string {
  return [`${method} ${url}`, ...Object.entries(headers).map((header) => header.join(': ')), '', body].join('\n');
}

export function TestEvent({ id }: { id: string }): ReactNode {
  const { register, handleSubmit } = useForm({
    defaultValues: { event_type: 'webhook.test', data_text: '{"message": "Hello from Carehook"}' },
  });
  const { mutate, error, data: result, isPending } = useChange(testSubscription);
  return (
    <Card title="Send a test event">
      <form onSubmit={handleSubmit((body) => mutate({ params: { id }, body }))} className="grid gap-3">
        <Field label="Event type" error={errorAt(error, 'event_type')}>
          {(control) => <input {...control} {...register('event_type')} />}
        </Field>
        <Field
          label="Data"
          hint="JSON with made-up values only: everyone in the clinic can see a test's reply."
          error={errorAt(error, 'data_text')}
        >
          {(control) => (
            <textarea
              rows={3}
              spellCheck={false}
              {...control}
              className={`${control.className} font-mono text-xs`}
              {...register('data_text')}
            />
          )}
        </Field>
        <FormError error={error} />
        <Button type="submit" disabled={isPending}>
          {isPending ? 'Sending…' : 'Send test event'}
        </Button>
      </form>
      <div role="status" className="grid gap-3 empty:hidden">
        {result && <AttemptResult {...result} />}
        {result && <Code label="Request">{asText(result.request)}</Code>}
      </div>
    </Card>
  );
}
