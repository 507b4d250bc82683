import type { ReactNode } from 'react';
import type { Given } from '@/lib/contracts/operation';
import { dismissDeadLetters, retryDeadLetters } from '@/lib/contracts/operations/dead-letters';
import { useChange } from '@/lib/queries/hooks';
import { Confirm } from '../ui/confirm';
import { Notice } from '../ui/notice';

interface Props {
  count: number;
  selection: Given<typeof retryDeadLetters, 'body'>;
  onStarted(task: { id: string }): void;
}

export function DeadLetterActions({ count, selection: body, onStarted: onSuccess }: Props): ReactNode {
  const retry = useChange(retryDeadLetters);
  const dismiss = useChange(dismissDeadLetters);
  return (
    <div className="flex flex-wrap gap-2">
      <Confirm
        action={`Retry ${count}`}
        consequence="They are sent again under the same ids. Those of a paused subscription wait until it is resumed."
        onConfirm={() => retry.mutate({ body }, { onSuccess })}
      />
      <Confirm
        action={`Dismiss ${count}`}
        consequence="They leave this queue unsent, and stay in the delivery log."
        onConfirm={() => dismiss.mutate({ body }, { onSuccess })}
      />
      <Notice>{(retry.error ?? dismiss.error)?.message}</Notice>
    </div>
  );
}
