'use client';

import { useParams, useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { getSubscription, updateSubscription } from '@/lib/contracts/operations/subscriptions';
import { useChange, useRead } from '@/lib/queries/hooks';
import { Guard } from '../shell/guard';
import { PageHeader } from '../ui/layout';
import { Pending } from '../ui/notice';
import { SubscriptionForm } from './form/subscription-form';

export function EditSubscription(): ReactNode {
  const router = useRouter();
  const params = useParams<{ id: string }>();
  const { data: stored, error, isFetchedAfterMount } = useRead(getSubscription, { params }, { refetchInterval: false });
  const { mutateAsync } = useChange(updateSubscription);
  if (!stored || !isFetchedAfterMount) return <Pending error={error} />;
  return (
    <Guard needs="manage" what="change a subscription">
      <PageHeader title={`Edit ${stored.name}`} about="Retries that are waiting use the new settings too." />
      <SubscriptionForm
        stored={stored}
        action="Save changes"
        save={(body) => mutateAsync({ params, body }).then(() => router.push(`/subscriptions/${params.id}`))}
      />
    </Guard>
  );
}
