'use client';

import Link from 'next/link';
import type { ReactNode } from 'react';
import { listSources } from '@/lib/contracts/operations/sources';
import { useCan, useList } from '@/lib/queries/hooks';
import { buttonStyle } from '../ui/button';
import { DataTable, TwoLines } from '../ui/data-table';
import { EventTypeList } from '../ui/event-type-list';
import { PageHeader } from '../ui/layout';
import { Time } from '../ui/time';
import { SCHEME_LABELS } from './scheme-labels';
import { lagText, problemOf, SourceHealth } from './source-health';

export function SourceList(): ReactNode {
  const list = useList(listSources, {});
  const mayManage = useCan('manage');
  return (
    <>
      <PageHeader title="Sources" about="Systems that send events in, and outboxes and queues that Carehook reads.">
        {mayManage && (
          <Link href="/sources/new" className={buttonStyle(true)}>
            New source
          </Link>
        )}
      </PageHeader>
      <DataTable
        list={list}
        empty="No sources yet. An admin can create one for a lab, a pharmacy, a FHIR server or an outbox."
        columns={{
          Name: ({ id, name, scheme }) => (
            <TwoLines under={SCHEME_LABELS[scheme]}>
              <Link href={`/sources/${id}`} prefetch={false} className="link">
                {name}
              </Link>
            </TwoLines>
          ),
          Health: (source) => (
            <div className="max-w-80">
              <TwoLines under={problemOf(source) ?? lagText(source)}>
                <SourceHealth of={source} />
              </TwoLines>
            </div>
          ),
          Accepts: ({ allowed_event_types }) => <EventTypeList of={allowed_event_types} width="max-w-64" />,
          'Last accepted': ({ health }) => <Time at={health.last_accepted_at} />,
        }}
      />
    </>
  );
}
