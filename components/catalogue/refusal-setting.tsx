import type { ReactNode } from 'react';
import { getCatalogueSettings, updateCatalogueSettings } from '@/lib/contracts/operations/event-types';
import { useCan, useChange, useRead } from '@/lib/queries/hooks';
import { Button } from '../ui/button';
import { Confirm } from '../ui/confirm';
import { Notice } from '../ui/notice';

export function RefusalSetting(): ReactNode {
  const refuses = useRead(getCatalogueSettings).data?.refuses_unfit_events;
  const update = useChange(updateCatalogueSettings);
  const mayChange = useCan('manage');
  const set = (refuses_unfit_events: boolean): void => update.mutate({ body: { refuses_unfit_events } });
  if (refuses === undefined) return null;
  return (
    <div className="border-line bg-card flex flex-wrap items-center justify-between gap-2 rounded-lg border px-4 py-2">
      <p>
        Published events that are unregistered or do not fit their schema are{' '}
        <strong>{refuses ? 'refused' : 'accepted and flagged'}</strong>.
      </p>
      {mayChange && refuses && <Button onClick={() => set(false)}>Accept them</Button>}
      {mayChange && !refuses && (
        <Confirm
          action="Refuse them"
          consequence="Producers get a 422 and nothing is stored. A producer that does not read the answer loses the event."
          onConfirm={() => set(true)}
        />
      )}
      <Notice>{update.error?.message}</Notice>
    </div>
  );
}
