import type { UseInfiniteQueryResult } from '@tanstack/react-query';
import { useQueryState } from 'nuqs';
import type { ReactNode } from 'react';
import type { Delivery } from '@/lib/contracts/operations/deliveries';
import { DataTable } from '../ui/data-table';
import { Status } from '../ui/status';
import { Time } from '../ui/time';
import { DeliveryDrawer } from './delivery-drawer';

export function DeliveryTable(props: { list: UseInfiniteQueryResult<Delivery[]>; empty: string }): ReactNode {
  const [open, setOpen] = useQueryState('open');
  return (
    <>
      <DataTable
        {...props}
        columns={{
          Event: ({ id, event_type, is_test }) => (
            <button
              onClick={() => setOpen(id)}
              className="text-accent cursor-pointer text-left font-medium wrap-anywhere hover:underline"
            >
              {event_type}
              {is_test && ' (test)'}
            </button>
          ),
          Status: ({ status }) => <Status of={status} />,
          Subscription: ({ subscription_name }) => subscription_name,
          Answer: ({ last_error, last_response_code }) => last_error ?? last_response_code ?? '–',
          Attempts: ({ attempt_count, max_attempts }) => `${attempt_count} of ${max_attempts}`,
          Accepted: ({ created_at }) => <Time at={created_at} />,
        }}
      />
      {open && <DeliveryDrawer id={open} onClose={() => setOpen(null)} />}
    </>
  );
}
