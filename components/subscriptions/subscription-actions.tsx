import Link from 'next/link';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { deleteSubscription, toggleSubscription } from '@/lib/contracts/operations/subscriptions';
import type { Subscription } from '@/lib/contracts/subscription';
import { useChange } from '@/lib/queries/hooks';
import { Button, buttonStyle } from '../ui/button';
import { Confirm } from '../ui/confirm';
import { Notice } from '../ui/notice';

const NEXT = { active: ['Pause', 'paused'], paused: ['Resume', 'active'], disabled: ['Enable', 'active'] } as const;

export function SubscriptionActions({
  subscription: { id, status, source_id },
}: {
  subscription: Subscription;
}): ReactNode {
  const [toggle, remove] = [useChange(toggleSubscription), useChange(deleteSubscription)];
  const router = useRouter();
  const set = (next: string): void => toggle.mutate({ params: { id }, body: { status: next } });
  return (
    <>
      <Link href={`/subscriptions/${id}/edit`} className={buttonStyle()}>
        Edit
      </Link>
      <Button onClick={() => set(NEXT[status][1])}>{NEXT[status][0]}</Button>
      {status !== 'disabled' && (
        <Confirm
          action="Disable"
          consequence="Nothing is sent, and deliveries that are waiting are cancelled. You can enable it later and replay what it missed."
          onConfirm={() => set('disabled')}
        />
      )}
      {!source_id && (
        <Confirm
          action="Delete"
          consequence="Nothing more is sent, and deliveries that are waiting are cancelled."
          onConfirm={() => remove.mutate({ params: { id } }, { onSuccess: () => router.push('/subscriptions') })}
        />
      )}
      <Notice>{(toggle.error ?? remove.error)?.message}</Notice>
    </>
  );
}
