'use client';

import Link from 'next/link';
import { type ReactNode, useState } from 'react';
import { useForm } from 'react-hook-form';
import { getMe } from '@/lib/contracts/operations/identity';
import { createSubscription } from '@/lib/contracts/operations/subscriptions';
import { PROFILE_NAMES } from '@/lib/contracts/profile-names';
import { useCan, useChange, useRead } from '@/lib/queries/hooks';
import { Button, buttonStyle } from '../ui/button';
import { errorAt, Field } from '../ui/field';
import { Card, Code, PageHeader } from '../ui/layout';
import { FormError } from '../ui/notice';
import { EventTypePicker } from './event-type-picker';

function Created({ id, secret }: { id: string; secret: string }): ReactNode {
  const [copied, setCopied] = useState(false);
  return (
    <Card title="Save the signing secret now">
      <p className="text-soft">The receiver needs it to check that requests come from you. It is not shown again.</p>
      <Code label="Signing secret">{secret}</Code>
      <div className="flex gap-2">
        <Button onClick={() => navigator.clipboard?.writeText(secret).then(() => setCopied(true))}>
          {copied ? 'Copied' : 'Copy'}
        </Button>
        <Link href={`/subscriptions/${id}`} className={buttonStyle(true)}>
          I have saved it
        </Link>
      </div>
    </Card>
  );
}

export function NewSubscription(): ReactNode {
  const profile = useRead(getMe).data?.clinic.default_profile;
  const { register, handleSubmit } = useForm({
    defaultValues: { name: '', endpoint_url: '', profile, event_types: [] as string[] },
  });
  const { mutate, error, data: created, isPending } = useChange(createSubscription);
  if (!useCan('manage')) return <PageHeader title="Not allowed" about="Only an admin can create a subscription." />;
  return (
    <div className="grid max-w-2xl gap-5">
      <PageHeader title="New subscription" about="Matching events are sent to this URL whole, patient data included." />
      {created ? (
        <Created {...created} />
      ) : (
        <Card>
          <form onSubmit={handleSubmit((body) => mutate({ body }))} className="grid gap-4">
            <Field label="Name" error={errorAt(error, 'name')}>
              {(control) => <input placeholder="Pharmacy system" {...control} {...register('name')} />}
            </Field>
            <Field label="Endpoint URL" error={errorAt(error, 'endpoint_url')}>
              {(control) => (
                <input
                  inputMode="url"
                  placeholder="https://pharmacy.example/hook"
                  {...control}
                  {...register('endpoint_url')}
                />
              )}
            </Field>
            <Field
              label="Wire profile"
              hint="How requests are shaped and signed. Use standard for a new receiver."
              error={errorAt(error, 'profile')}
            >
              {(control) => (
                <select {...control} {...register('profile')}>
                  {PROFILE_NAMES.map((name) => (
                    <option key={name}>{name}</option>
                  ))}
                </select>
              )}
            </Field>
            <EventTypePicker field={register('event_types')} error={errorAt(error, 'event_types')} />
            <FormError error={error} />
            <Button type="submit" disabled={isPending}>
              Create subscription
            </Button>
          </form>
        </Card>
      )}
    </div>
  );
}
