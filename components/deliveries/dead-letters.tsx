'use client';

import { useQueryState } from 'nuqs';
import type { ReactNode } from 'react';
import { FAILURE_CAUSES } from '@/lib/contracts/failure-causes';
import { groupDeadLetters, listDeadLetters } from '@/lib/contracts/operations/dead-letters';
import { getTask } from '@/lib/contracts/operations/tasks';
import { useList, useRead } from '@/lib/queries/hooks';
import { Card, PageHeader } from '../ui/layout';
import { Notice, Pending } from '../ui/notice';
import { Status } from '../ui/status';
import { DeadLetterActions } from './dead-letter-actions';
import { DeliveryTable } from './delivery-table';

function Progress({ id }: { id: string }): ReactNode {
  const { data: task, error } = useRead(getTask, { params: { id } });
  if (!task) return <Pending error={error} />;
  const skipped = task.skipped > 0 ? `; ${task.skipped} left alone` : '';
  return (
    <Card>
      <p role="status">
        {task.status === 'running' ? 'Working' : 'Ended'}: {task.done} of {task.total} done{skipped}.
      </p>
      <Notice>{task.error}</Notice>
    </Card>
  );
}

export function DeadLetters(): ReactNode {
  const [taskId, setTaskId] = useQueryState('task');
  const { data: summary, error } = useRead(groupDeadLetters);
  const list = useList(listDeadLetters, {});
  const onStarted = ({ id }: { id: string }): void => void setTaskId(id);
  const groups = summary?.data ?? [];
  return (
    <>
      <PageHeader title="Dead letters" about="Deliveries that used up their attempts, by subscription and cause.">
        {groups.length > 0 && (
          <DeadLetterActions
            count={groups.reduce((sum, { count }) => sum + count, 0)}
            selection={{}}
            onStarted={onStarted}
          />
        )}
      </PageHeader>
      <Notice>{error?.message}</Notice>
      {taskId && <Progress id={taskId} />}
      <div className="grid grid-cols-1 gap-4 wrap-anywhere empty:hidden lg:grid-cols-2">
        {groups.map(({ subscription_id, subscription_name, subscription_status, cause, count }) => (
          <Card key={subscription_id + cause} title={`${subscription_name}: ${FAILURE_CAUSES[cause].title}`}>
            <p className="text-soft">
              <Status of={subscription_status} /> {FAILURE_CAUSES[cause].advice}
            </p>
            <DeadLetterActions count={count} selection={{ subscription_id, cause }} onStarted={onStarted} />
          </Card>
        ))}
      </div>
      <DeliveryTable list={list} empty="No dead letters. Nothing needs you here." />
    </>
  );
}
