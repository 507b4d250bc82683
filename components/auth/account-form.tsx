import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useForm } from 'react-hook-form';
import { Button } from '../ui/button';
import { errorAt, Field } from '../ui/field';
import { Card, PageHeader } from '../ui/layout';
import { FormError } from '../ui/notice';
import type { Account } from './enter';

interface Props {
  title: string;
  about?: string;
  action: string;
  isNew?: boolean;
  onSubmit(account: Account): Promise<void>;
}

export function AccountForm({ title, about, action, isNew, onSubmit }: Props): ReactNode {
  const { register, handleSubmit } = useForm<Account>();
  const { mutate, error, isPending } = useMutation({ mutationFn: onSubmit, gcTime: 0 });
  return (
    <Card>
      <PageHeader title={title} about={about} />
      {/* POST, so that a submit before the scripts have loaded puts no password in the URL. */}
      <form method="post" onSubmit={handleSubmit((account) => mutate(account))} className="grid gap-3">
        <Field label="Email" error={errorAt(error, 'email')}>
          {(control) => <input type="email" autoComplete="username" required {...control} {...register('email')} />}
        </Field>
        <Field label="Password" hint={isNew ? 'At least 12 characters.' : undefined} error={errorAt(error, 'password')}>
          {(control) => (
            <input
              type="password"
              autoComplete={isNew ? 'new-password' : 'current-password'}
              required
              {...control}
              {...register('password')}
            />
          )}
        </Field>
        <FormError error={error} />
        <Button type="submit" disabled={isPending}>
          {action}
        </Button>
      </form>
    </Card>
  );
}
