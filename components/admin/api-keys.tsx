'use client';

import type { ReactNode } from 'react';
import { useForm } from 'react-hook-form';
import { createApiKey, listApiKeys, revokeApiKey } from '@/lib/contracts/operations/api-keys';
import { ROLES } from '@/lib/contracts/permissions';
import { useCan, useChange, useList } from '@/lib/queries/hooks';
import { Button } from '../ui/button';
import { Confirm } from '../ui/confirm';
import { DataTable } from '../ui/data-table';
import { errorAt, Field } from '../ui/field';
import { Card, PageHeader } from '../ui/layout';
import { FormError } from '../ui/notice';
import { ShownOnce } from '../ui/shown-once';
import { Time } from '../ui/time';

function NewKey(): ReactNode {
  const { register, handleSubmit } = useForm({ defaultValues: { name: '', role: 'publisher' } });
  const { mutate, reset, data, error, isPending } = useChange(createApiKey);
  const isSuperadmin = useCan('operate');
  if (data) return <ShownOnce label="API key" secret={data.key} onSaved={reset} />;
  return (
    <form onSubmit={handleSubmit((body) => mutate({ body }))} className="grid gap-3 sm:grid-cols-2">
      <Field label="Name" error={errorAt(error, 'name')}>
        {(control) => <input {...control} {...register('name')} />}
      </Field>
      <Field label="Role" hint="A publisher can send events and read nothing.">
        {(control) => (
          <select {...control} {...register('role')}>
            {ROLES.filter((role) => isSuperadmin || role !== 'superadmin').map((role) => (
              <option key={role}>{role}</option>
            ))}
          </select>
        )}
      </Field>
      <Button type="submit" disabled={isPending}>
        Create key
      </Button>
      <FormError error={error} />
    </form>
  );
}

export function ApiKeys(): ReactNode {
  const revoke = useChange(revokeApiKey);
  return (
    <>
      <PageHeader title="API keys" about="How the clinic's systems identify themselves." />
      <Card title="New key">
        <NewKey />
      </Card>
      <FormError error={revoke.error} />
      <DataTable
        list={useList(listApiKeys, {})}
        empty="No keys yet."
        columns={{
          Name: ({ name, hint }) => (
            <div className="wrap-anywhere">
              {name}
              <p className="text-soft text-xs">…{hint}</p>
            </div>
          ),
          Access: ({ id, revoked_at }) =>
            revoked_at ? (
              'Revoked'
            ) : (
              <Confirm
                action="Revoke"
                consequence="Whatever uses this key is refused from now on."
                onConfirm={() => revoke.mutate({ params: { id } })}
              />
            ),
          Role: ({ role, phi }) => (phi ? `${role}, sees patient data` : role),
          'Last used': ({ last_used_at }) => <Time at={last_used_at} />,
        }}
      />
    </>
  );
}
