import { Dialog } from 'radix-ui';
import type { ReactNode } from 'react';
import { getDelivery, retryDelivery } from '@/lib/contracts/operations/deliveries';
import { useCan, useChange, useRead } from '@/lib/queries/hooks';
import { Button, buttonStyle } from '../ui/button';
import { Facts } from '../ui/layout';
import { Notice, Pending } from '../ui/notice';
import { Status } from '../ui/status';
import { Time } from '../ui/time';
import { AttemptResult } from './attempt-result';
import { RevealPayload } from './reveal-payload';

function Timeline({ id }: { id: string }): ReactNode {
  const { data: delivery, error } = useRead(getDelivery, { params: { id } });
  const retry = useChange(retryDelivery);
  const mayRetry = useCan('triage');
  const mayReveal = useCan('reveal');
  if (!delivery) return <Pending error={error} />;
  return (
    <>
      <Facts
        facts={{
          Status: <Status of={delivery.status} />,
          Reason: delivery.last_error,
          'Event type': delivery.event_type,
          Subscription: delivery.subscription_name,
          'Event id': delivery.event_id,
          'Next retry': <Time at={delivery.next_retry_at} />,
        }}
      />
      {mayRetry && !delivery.is_test && ['failed', 'dead_letter'].includes(delivery.status) && (
        <Button onClick={() => retry.mutate({ params: { id } })} disabled={retry.isPending}>
          Retry now
        </Button>
      )}
      <Notice>{retry.error?.message}</Notice>
      {mayReveal && <RevealPayload eventId={delivery.event_id} />}
      <ol className="grid gap-4">
        {delivery.attempts.map((attempt, index) => (
          <li key={attempt.id} className="border-line grid gap-2 border-t pt-4">
            <h3 className="font-medium">
              Attempt {index + 1} · <Time at={attempt.created_at} />
            </h3>
            <p className="text-soft text-xs wrap-anywhere">{attempt.url}</p>
            <AttemptResult {...attempt} />
          </li>
        ))}
      </ol>
    </>
  );
}

export function DeliveryDrawer({ id, onClose }: { id: string; onClose(): void }): ReactNode {
  return (
    <Dialog.Root open onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Overlay className="fixed inset-0 bg-black/40" />
        <Dialog.Content
          aria-describedby={undefined}
          className="bg-card fixed inset-y-0 right-0 flex w-full max-w-lg flex-col gap-4 overflow-y-auto p-6 shadow-xl"
        >
          <div className="flex items-center justify-between">
            <Dialog.Title className="text-base font-semibold">Delivery</Dialog.Title>
            <Dialog.Close className={buttonStyle()}>Close</Dialog.Close>
          </div>
          <Timeline id={id} />
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
