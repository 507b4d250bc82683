import type { ReactNode } from 'react';
import { registerSubscription } from '@/lib/contracts/operations/sources';
import { useChange } from '@/lib/queries/hooks';
import { authDraft, AuthFields, authOf } from '../subscriptions/form/auth-fields';
import { Form } from '../ui/form';
import { Input } from '../ui/inputs';

export function RegisterSubscription({ id }: { id: string }): ReactNode {
  const change = useChange(registerSubscription);
  if (change.data) {
    return (
      <p role="status">
        The server made Subscription {change.data.id}. Its notifications will show among this source&apos;s receipts.
      </p>
    );
  }
  return (
    <Form
      defaults={{ base_url: '', criteria: '', auth: authDraft(null) }}
      change={change}
      action="Register Subscription"
      onSubmit={(values) => change.mutate({ params: { id }, body: { ...values, auth: authOf(values.auth) } })}
    >
      <p className="text-soft">
        The server gets this source&apos;s URL and secret. The credentials here are not stored.
      </p>
      <Input name="base_url" label="FHIR base URL" inputMode="url" placeholder="https://ehr.example/fhir" />
      <Input
        name="criteria"
        label="Criteria"
        placeholder="Observation?status=final"
        hint="A search, or a topic's URL."
      />
      <AuthFields name="auth" />
    </Form>
  );
}
