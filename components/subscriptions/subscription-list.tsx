'use client';

import Link from 'next/link';
import type { ReactNode } from 'react';
import { listSubscriptions } from '@/lib/contracts/operations/subscriptions';
import { useCan, useList } from '@/lib/queries/hooks';
import { buttonStyle } from '../ui/button';
import { DataTable } from '../ui/data-table';
import { PageHeader } from '../ui/layout';
import { Status } from '../ui/status';
import { Time } from '../ui/time';

export function SubscriptionList(): ReactNode {
  const list = useList(listSubscriptions, {});
  const mayManage = useCan('manage');
  return (
    <>
      <PageHeader title="Subscriptions" about="Where this clinic's events are delivered.">
        {mayManage && (
          <Link href="/subscriptions/new" className={buttonStyle(true)}>
            New subscription
          </Link>
        )}
      </PageHeader>
      <DataTable
        list={list}
        empty="No subscriptions yet. An admin can create one, then send it a test event."
        columns={{
          Name: ({ id, name, endpoint_url }) => (
            <div className="wrap-anywhere">
              <Link href={`/subscriptions/${id}`} className="text-accent font-medium hover:underline">
                {name}
              </Link>
              <p className="text-soft text-xs">{endpoint_url}</p>
            </div>
          ),
          Status: ({ status }) => <Status of={status} />,
          Events: ({ event_types }) => event_types.join(', '),
          'Dead letters': ({ health }) => `${health.failed_deliveries} of ${health.total_deliveries}`,
          'Last success': ({ health }) => <Time at={health.last_success_at} />,
        }}
      />
    </>
  );
}
