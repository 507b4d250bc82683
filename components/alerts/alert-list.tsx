'use client';

import Link from 'next/link';
import type { ReactNode } from 'react';
import { countUnreadAlerts, listAlerts, markAlertsRead } from '@/lib/contracts/operations/alerts';
import { useCan, useChange, useList, useRead } from '@/lib/queries/hooks';
import { Button } from '../ui/button';
import { DataTable } from '../ui/data-table';
import { useFilters } from '../ui/filters';
import { PageHeader } from '../ui/layout';
import { Status } from '../ui/status';
import { Time } from '../ui/time';
import { Recipients } from './recipients';

export function AlertList(): ReactNode {
  const { query, active, bar } = useFilters({
    open: { label: 'Status', options: { true: 'Open', false: 'Resolved' } },
  });
  const unread = useRead(countUnreadAlerts).data;
  const markRead = useChange(markAlertsRead);
  return (
    <>
      <PageHeader title="Alerts" about="One alert for each incident, with a note when it ends.">
        {Boolean(unread?.count) && <Button onClick={() => markRead.mutate({})}>Mark all as read</Button>}
      </PageHeader>
      {useCan('manage') && <Recipients />}
      {bar}
      <DataTable
        list={useList(listAlerts, query)}
        empty="No alerts."
        filtered={active}
        columns={{
          Alert: ({ title, detail, reasons, resolution, subscription_id, source_id, mail_error, created_at }) => (
            <div className="grid gap-1 py-1 wrap-anywhere">
              <p className="font-medium">
                {unread && created_at > (unread.read_at ?? '') && (
                  <span role="img" aria-label="Unread" className="bg-bad mr-2 inline-block size-2 rounded-full" />
                )}
                {subscription_id || source_id ? (
                  <Link
                    href={
                      source_id
                        ? `/receipts?source_id=${source_id}&status=refused`
                        : `/subscriptions/${subscription_id}`
                    }
                    className="link"
                  >
                    {title}
                  </Link>
                ) : (
                  title
                )}
              </p>
              <p>
                {detail} {resolution}
              </p>
              <ul className="text-soft text-xs">
                {[...new Set(reasons)].map((reason) => (
                  <li key={reason}>{reason}</li>
                ))}
              </ul>
              {mail_error && <p className="text-bad text-xs">Email: {mail_error}</p>}
            </div>
          ),
          Status: ({ resolved_at }) => <Status of={resolved_at ? 'resolved' : 'open'} />,
          Raised: ({ created_at }) => <Time at={created_at} />,
        }}
      />
    </>
  );
}
