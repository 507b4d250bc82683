'use client';

import type { ReactNode } from 'react';
import { getAuditHead, listAudit } from '@/lib/contracts/operations/audit';
import { useList } from '@/lib/queries/hooks';
import { VerifyAudit } from './verify-audit';
import { DataTable, TwoLines } from '../ui/data-table';
import { DrawerButton } from '../ui/drawer';
import { ExportButton } from '../ui/export-button';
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
    .filter(([, value]) => String(value ?? '') !== '')
    .map(([name, value]) => `${name.replaceAll('_', ' ')}: ${[value].flat().join(', ')}`)
    .join(' · ');
}

export function AuditLog(): ReactNode {
  const { query, active, bar } = useFilters(FILTERS);
  return (
    <>
      <PageHeader title="Audit log" about="Every change, and every look at patient data.">
        <ExportButton operation={getAuditHead} input={{}} file="carehook-audit-head.json" label="Export head" />
        <DrawerButton label="Verify" title="Verify the audit log" primary>
          {() => <VerifyAudit />}
        </DrawerButton>
      </PageHeader>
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
            <div className="sm:w-56">
              <TwoLines under={ip}>{actor_label}</TwoLines>
            </div>
          ),
          Details: ({ reason, details }) => <TwoLines under={inWords(details)}>{reason}</TwoLines>,
          When: ({ created_at, clinic_id, seq }) => (
            <TwoLines under={`${clinic_id ? 'Row' : 'Installation row'} ${seq}`}>
              <Time at={created_at} />
            </TwoLines>
          ),
        }}
      />
    </>
  );
}
