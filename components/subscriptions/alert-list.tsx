'use client';

import Link from 'next/link';
import type { ReactNode } from 'react';
import { listAlerts } from '@/lib/contracts/operations/alerts';
import { useList } from '@/lib/queries/hooks';
import { DataTable } from '../ui/data-table';
import { PageHeader } from '../ui/layout';
import { Status } from '../ui/status';
import { Time } from '../ui/time';

export function AlertList(): ReactNode {
  return (
    <>
      <PageHeader title="Alerts" about="Subscriptions that Carehook stopped, and why." />
      <DataTable
        list={useList(listAlerts, {})}
        empty="No alerts."
        columns={{
          Alert: ({ title, detail, reasons, resolution, subscription_id }) => (
            <div className="grid gap-1 wrap-anywhere">
              <Link href={`/subscriptions/${subscription_id}`} className="text-accent font-medium hover:underline">
                {title}
              </Link>
              <p>
                {detail} {resolution}
              </p>
              <ul className="text-soft text-xs">
                {reasons.map((reason, index) => (
                  <li key={index}>{reason}</li>
                ))}
              </ul>
            </div>
          ),
          Status: ({ resolved_at }) => <Status of={resolved_at ? 'resolved' : 'open'} />,
          Raised: ({ created_at }) => <Time at={created_at} />,
        }}
      />
    </>
  );
}
