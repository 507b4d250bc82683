'use client';

import { parseAsString, useQueryStates } from 'nuqs';
import type { ReactNode } from 'react';
import { DELIVERY_STATUSES, listDeliveries } from '@/lib/contracts/operations/deliveries';
import { useList } from '@/lib/queries/hooks';
import { Button } from '../ui/button';
import { CONTROL } from '../ui/field';
import { PageHeader } from '../ui/layout';
import { STATUSES } from '../ui/status';
import { DeliveryTable } from './delivery-table';

const optional = parseAsString.withDefault('');

export function DeliveryLog(): ReactNode {
  const [filter, setFilter] = useQueryStates({ status: optional, search: optional, subscription_id: optional });
  const list = useList(listDeliveries, { ...filter, search: filter.search.trim() });
  const filtered = Object.values(filter).some(Boolean);
  return (
    <>
      <PageHeader title="Delivery log" about="One row for each event and subscription. Patient data stays hidden." />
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
      <DeliveryTable
        list={list}
        empty={filtered ? 'No delivery matches these filters.' : 'Nothing has been sent yet.'}
      />
    </>
  );
}
