'use client';

import type { ReactNode } from 'react';
import { DELIVERY_STATUSES, exportDeliveries, listDeliveries } from '@/lib/contracts/operations/deliveries';
import { useList } from '@/lib/queries/hooks';
import { ExportButton } from '../ui/export-button';
import { TIME_FILTERS, useFilters } from '../ui/filters';
import { PageHeader } from '../ui/layout';
import { useLiveTail } from '../ui/use-live-tail';
import { statusOptions } from '../ui/status';
import { DeliveryTable } from './delivery-table';
import { useEventTypeFilter, useSubscriptionFilter } from './use-choices';

export function DeliveryLog(): ReactNode {
  const { query, active, bar } = useFilters({
    search: { label: 'Delivery or event id' },
    status: { label: 'Status', options: statusOptions(DELIVERY_STATUSES) },
    ...useSubscriptionFilter(),
    ...useEventTypeFilter(),
    ...TIME_FILTERS,
  });
  const tail = useLiveTail();
  return (
    <>
      <PageHeader title="Delivery log" about="One row for each event and subscription. Patient data stays hidden.">
        {tail.button}
        <ExportButton operation={exportDeliveries} input={{ query }} file="deliveries.csv" />
      </PageHeader>
      {bar}
      <DeliveryTable
        list={useList(listDeliveries, query, tail.options)}
        empty="Nothing has been sent yet."
        filtered={active}
      />
    </>
  );
}
