import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { countErasure, erasePatient } from '@/lib/contracts/operations/privacy';
import { call } from '@/lib/queries/call';
import { useChange } from '@/lib/queries/hooks';
import { Confirm } from '../ui/confirm';
import { Facts } from '../ui/layout';
import { Notice, Pending } from '../ui/notice';
import { TaskProgress } from '../ui/task-progress';

export function Erasure({ subject, reason }: { subject: string; reason: string }): ReactNode {
  const erase = useChange(erasePatient);
  const { data: counts, error } = useQuery({
    queryKey: [countErasure.path, subject],
    queryFn: () => call(countErasure, { body: { subject } }),
    // Each count is audited, so it is made once.
    staleTime: 'static',
    refetchInterval: false,
    gcTime: 0,
  });
  if (erase.data) return <TaskProgress id={erase.data.id} />;
  if (!counts) return <Pending error={error} />;
  return (
    <>
      <Facts
        facts={{
          Payloads: counts.payloads,
          'Raw requests': counts.raw_requests,
          Replies: counts.replies,
          'Still to be sent': counts.waiting_deliveries,
        }}
      />
      <p className="text-soft">
        The log and the list of disclosures stay. What recipients and backups hold is not touched.
      </p>
      <Confirm
        action="Erase for good"
        consequence="This cannot be undone. Deliveries that still wait are cancelled."
        onConfirm={() => erase.mutate({ body: { subject, reason } })}
      />
      <Notice>{erase.error?.message}</Notice>
    </>
  );
}
