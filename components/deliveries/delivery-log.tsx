'use client';

import { parseAsString, useQueryState, useQueryStates } from 'nuqs';
import type { ReactNode } from 'react';
import { DELIVERY_STATUSES, listDeliveries } from '@/lib/contracts/operations/deliveries';
import { useList } from '@/lib/queries/hooks';
import { Button } from '../ui/button';
import { DataTable } from '../ui/data-table';
import { CONTROL } from '../ui/field';
import { PageHeader } from '../ui/layout';
import { Status, STATUSES } from '../ui/status';
import { Time } from '../ui/time';
import { DeliveryDrawer } from './delivery-drawer';

const optional = parseAsString.withDefault('');

export function DeliveryLog(): ReactNode {
  const [filter, setFilter] = useQueryStates({ status: optional, search: optional, subscription_id: optional });
  const [open, setOpen] = useQueryState('open');
  const list = useList(listDeliveries, { ...filter, search: filter.search.trim() });
  const filtered = Object.values(filter).some(Boolean);
  return (
    <>
      <PageHeader
        title="Delivery log"
        about="One row for each event and subscription. Patient data is never shown here."
      />
      <div className="grid items-center gap-2 sm:grid-cols-[20rem_10rem_auto]">
        <input
          aria-label="Search by id"
          placeholder="Delivery or event id"
          className={CONTROL}
          value={filter.search}
          onChange={(event) => setFilter({ search: event.target.value })}
        />
        <select
          aria-label="Status"
          className={CONTROL}
          value={filter.status}
          onChange={(event) => setFilter({ status: event.target.value })}
        >
          <option value="">Any status</option>
          {DELIVERY_STATUSES.map((status) => (
            <option key={status} value={status}>
              {STATUSES[status][0]}
            </option>
          ))}
        </select>
        {filtered && <Button onClick={() => setFilter(null)}>Clear filters</Button>}
      </div>
      <DataTable
        list={list}
        empty={filtered ? 'No delivery matches these filters.' : 'Nothing has been sent yet.'}
        columns={{
          Event: ({ id, event_type, is_test }) => (
            <button
              onClick={() => setOpen(id)}
              className="text-accent cursor-pointer text-left font-medium wrap-anywhere hover:underline"
            >
              {event_type}
              {is_test && ' (test)'}
            </button>
          ),
          Status: ({ status }) => <Status of={status} />,
          Subscription: ({ subscription_name }) => subscription_name,
          Answer: ({ last_error, last_response_code }) => last_error ?? last_response_code ?? '–',
          Attempts: ({ attempt_count, max_attempts }) => `${attempt_count} of ${max_attempts}`,
          Accepted: ({ created_at }) => <Time at={created_at} />,
        }}
      />
      {open && <DeliveryDrawer id={open} onClose={() => setOpen(null)} />}
    </>
  );
}
