'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { useForm } from 'react-hook-form';
import { getMe } from '@/lib/contracts/operations/identity';
import { createSubscription } from '@/lib/contracts/operations/subscriptions';
import { PROFILE_NAMES } from '@/lib/contracts/profile-names';
import { useCan, useChange, useRead } from '@/lib/queries/hooks';
import { Button } from '../ui/button';
import { errorAt, Field } from '../ui/field';
import { Card, PageHeader } from '../ui/layout';
import { FormError } from '../ui/notice';
import { ShownOnce } from '../ui/shown-once';
import { EventTypePicker } from './event-type-picker';

export function NewSubscription(): ReactNode {
  const router = useRouter();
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
        <Card title="The receiver needs this secret to check your requests">
          <ShownOnce
            label="Signing secret"
            secret={created.secret}
            onSaved={() => router.push(`/subscriptions/${created.id}`)}
          />
        </Card>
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
