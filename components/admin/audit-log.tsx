'use client';

import { useQueryState } from 'nuqs';
import type { ReactNode } from 'react';
import { listAudit } from '@/lib/contracts/operations/audit';
import { useList } from '@/lib/queries/hooks';
import { DataTable } from '../ui/data-table';
import { CONTROL } from '../ui/field';
import { PageHeader } from '../ui/layout';
import { Time } from '../ui/time';

export function AuditLog(): ReactNode {
  const [action, setAction] = useQueryState('action', { defaultValue: '' });
  return (
    <>
      <PageHeader title="Audit log" about="Every change, and every look at patient data." />
      <input
        aria-label="Action"
        placeholder="An action, such as event.revealed"
        className={`${CONTROL} max-w-xs`}
        value={action}
        onChange={(event) => setAction(event.target.value)}
      />
      <DataTable
        list={useList(listAudit, { action: action.trim().toLowerCase() })}
        empty={action ? 'No row has this action.' : 'Nothing has been done yet.'}
        columns={{
          Action: ({ action, target_id }) => (
            <>
              {action}
              <p className="text-soft text-xs">{target_id}</p>
            </>
          ),
          By: ({ actor_label }) => <span className="wrap-anywhere">{actor_label}</span>,
          Reason: ({ reason }) => reason ?? '–',
          When: ({ created_at }) => <Time at={created_at} />,
        }}
      />
    </>
  );
}
