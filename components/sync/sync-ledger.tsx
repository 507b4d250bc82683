'use client';

import { useQueryState } from 'nuqs';
import type { ReactNode } from 'react';
import { listSyncAttempts, type SyncStatus } from '@/lib/contracts/operations/sync-attempts';
import { useCan, useList } from '@/lib/queries/hooks';
import { DeliveryDetail } from '../deliveries/delivery-detail';
import { useSubscriptionFilter } from '../deliveries/use-choices';
import { DataTable, TwoLines } from '../ui/data-table';
import { Drawer } from '../ui/drawer';
import { TIME_FILTERS, useFilters } from '../ui/filters';
import { PageHeader } from '../ui/layout';
import { Status, STATUSES } from '../ui/status';
import { Time } from '../ui/time';
import { RunRound } from './run-round';

const BADGES = {
  pending: 'pending',
  succeeded: 'written',
  failed: 'error',
  abandoned: 'abandoned',
} as const satisfies Record<SyncStatus, keyof typeof STATUSES>;

const OPTIONS = Object.fromEntries(Object.entries(BADGES).map(([status, badge]) => [status, STATUSES[badge][0]]));

export function SyncLedger(): ReactNode {
  const { query, active, bar } = useFilters({
    status: { label: 'Status', options: OPTIONS },
    ...useSubscriptionFilter(),
    ...TIME_FILTERS,
  });
  const [open, setOpen] = useQueryState('open');
  return (
    <>
      <PageHeader title="Write-back" about="Changes made to records on FHIR servers. Only a superadmin can retry one.">
        {useCan('operate') && <RunRound />}
      </PageHeader>
      {bar}
      <DataTable
        list={useList(listSyncAttempts, query)}
        empty="Nothing has been written back yet. An admin can create a subscription that sends to a FHIR server."
        filtered={active}
        columns={{
          Change: ({ id, internal_event_name, target_resource_type }) => (
            <TwoLines under={target_resource_type}>
              <button onClick={() => setOpen(id)} className="link">
                {internal_event_name}
              </button>
            </TwoLines>
          ),
          Status: ({ status }) => <Status of={BADGES[status]} />,
          Server: ({ subscription_name }) => <div className="wrap-anywhere">{subscription_name}</div>,
          Answer: ({ last_error, canvas_response_status }) => last_error ?? canvas_response_status ?? '–',
          Attempts: ({ attempts }) => attempts,
          Accepted: ({ created_at }) => <Time at={created_at} />,
        }}
      />
      {open && (
        <Drawer title="Write-back" onClose={() => setOpen(null)}>
          <DeliveryDetail key={open} id={open} />
        </Drawer>
      )}
    </>
  );
}
