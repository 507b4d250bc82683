'use client';

import Link from 'next/link';
import { useParams, useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { deleteSubscription, getSubscription, toggleSubscription } from '@/lib/contracts/operations/subscriptions';
import { useCan, useChange, useRead } from '@/lib/queries/hooks';
import { Button, buttonStyle } from '../ui/button';
import { Confirm } from '../ui/confirm';
import { Card, Facts, PageHeader } from '../ui/layout';
import { Notice, Pending } from '../ui/notice';
import { Status } from '../ui/status';
import { Time } from '../ui/time';
import { SecretRotation } from './secret-rotation';
import { TestEvent } from './test-event';

export function SubscriptionDetail(): ReactNode {
  const params = useParams<{ id: string }>();
  const { data: subscription, error } = useRead(getSubscription, { params });
  const toggle = useChange(toggleSubscription);
  const remove = useChange(deleteSubscription);
  const router = useRouter();
  const mayManage = useCan('manage');
  if (!subscription) return <Pending error={error} />;
  const { id, status, health } = subscription;
  const [action, next] = status === 'active' ? ['Pause', 'paused'] : ['Resume', 'active'];
  return (
    <>
      <PageHeader title={subscription.name} about={subscription.endpoint_url}>
        <div className="flex gap-2">
          <Link href={`/deliveries?subscription_id=${id}`} className={buttonStyle()}>
            See deliveries
          </Link>
          {mayManage && <Button onClick={() => toggle.mutate({ params, body: { status: next } })}>{action}</Button>}
          {mayManage && (
            <Confirm
              action="Delete"
              consequence="Nothing more is sent, and deliveries that are waiting are cancelled."
              onConfirm={() => remove.mutate({ params }, { onSuccess: () => router.push('/subscriptions') })}
            />
          )}
        </div>
      </PageHeader>
      <Notice>{(toggle.error ?? remove.error)?.message ?? subscription.status_reason}</Notice>
      <div className="grid grid-cols-1 items-start gap-5 lg:grid-cols-2">
        <div className="grid grid-cols-1 gap-5">
          {' '}
          <Card title="Details">
            <Facts
              facts={{
                Status: <Status of={status} />,
                'Event types': subscription.event_types.join(', '),
                'Wire profile': subscription.profile,
                Attempts: `Up to ${subscription.retry_schedule.length + 1}, of ${subscription.timeout_seconds} s each`,
                'Dead letters': `${health.failed_deliveries} of ${health.total_deliveries} deliveries`,
                'Last success': <Time at={health.last_success_at} />,
                'Last error': health.last_error,
                'Secret made': <Time at={subscription.secret_created_at} />,
              }}
            />
          </Card>
          {mayManage && <SecretRotation subscription={subscription} />}
        </div>{' '}
        <TestEvent id={id} />
      </div>
    </>
  );
}
