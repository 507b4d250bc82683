import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Form } from '../ui/form';
import { Input } from '../ui/inputs';

interface Props {
  action: string;
  hint?: string;
  onSubmit(body: { code: string }): Promise<unknown>;
}

export function CodeForm({
  action,
  hint = 'Six digits from your authenticator app, or one of your recovery codes.',
  onSubmit,
}: Props): ReactNode {
  const change = useMutation({ mutationFn: onSubmit, gcTime: 0 });
  return (
    <Form defaults={{ code: '' }} change={change} action={action} onSubmit={change.mutate}>
      <Input
        name="code"
        label="Code"
        hint={hint}
        autoComplete="one-time-code"
        autoCapitalize="none"
        autoFocus
        required
      />
    </Form>
  );
}
