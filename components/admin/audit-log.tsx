'use client';

import type { ReactNode } from 'react';
import { listAudit } from '@/lib/contracts/operations/audit';
import { useList } from '@/lib/queries/hooks';
import { DataTable, TwoLines } from '../ui/data-table';
import { TIME_FILTERS, useFilters } from '../ui/filters';
import { PageHeader } from '../ui/layout';
import { Time } from '../ui/time';

const FILTERS = {
  action: { label: 'Action' },
  actor: { label: 'By' },
  target_id: { label: 'Id of the target' },
  ...TIME_FILTERS,
};

function inWords(details: unknown): string {
  return Object.entries(details as object)
    .map(([name, value]) => `${name.replaceAll('_', ' ')}: ${[value].flat().join(', ')}`)
    .join(' · ');
}

export function AuditLog(): ReactNode {
  const { query, active, bar } = useFilters(FILTERS);
  return (
    <>
      <PageHeader title="Audit log" about="Every change, and every look at patient data." />
      {bar}
      <DataTable
        list={useList(listAudit, query)}
        empty="Nothing has been done yet."
        filtered={active}
        columns={{
          Action: ({ action, target_id }) => (
            <div className="sm:w-64">
              <TwoLines under={target_id}>
                <span className="font-medium">{action}</span>
              </TwoLines>
            </div>
          ),
          By: ({ actor_label, ip }) => (
            <div className="sm:w-48">
              <TwoLines under={ip}>{actor_label}</TwoLines>
            </div>
          ),
          Details: ({ reason, details }) => <TwoLines under={inWords(details)}>{reason}</TwoLines>,
          When: ({ created_at }) => <Time at={created_at} />,
        }}
      />
    </>
  );
}
