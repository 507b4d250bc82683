import type { ReactNode } from 'react';
import { finishRotation, rotateSecret } from '@/lib/contracts/operations/subscriptions';
import type { Subscription } from '@/lib/contracts/subscription';
import { useChange } from '@/lib/queries/hooks';
import { Confirm } from '../ui/confirm';
import { Form } from '../ui/form';
import { Select } from '../ui/inputs';
import { Card } from '../ui/layout';
import { Notice } from '../ui/notice';
import { ShownOnce } from '../ui/shown-once';
import { Span } from '../ui/time';

const WINDOWS = { 0: 'None', 600: '10 minutes', 3600: '1 hour', 86_400: '1 day', 604_800: '7 days' };

export function SecretRotation({ subscription }: { subscription: Subscription }): ReactNode {
  const [rotate, finish] = [useChange(rotateSecret), useChange(finishRotation)];
  const params = { id: subscription.id };
  const windowEnd = subscription.previous_secret_expires_at;
  return (
    <Card title="Signing secret">
      <p>
        The secret is <Span at={subscription.secret_created_at} /> old.
        {windowEnd && (
          <>
            {' '}
            The old one also signs for another{' '}
            <span role="timer">
              <Span at={windowEnd} />
            </span>
            .
          </>
        )}
      </p>
      {rotate.data && <ShownOnce label="New secret" secret={rotate.data.secret} onSaved={rotate.reset} />}
      {windowEnd ? (
        <Confirm
          action="Finish rotation"
          consequence="A receiver that still has the old secret will refuse deliveries."
          onConfirm={() => finish.mutate({ params })}
        />
      ) : (
        <Form
          defaults={{ grace_seconds: '600' }}
          change={rotate}
          action="Rotate secret"
          onSubmit={({ grace_seconds }) => rotate.mutate({ params, body: { grace_seconds: Number(grace_seconds) } })}
        >
          <Select
            name="grace_seconds"
            label="Grace window"
            hint="How long the receiver has to take the new secret."
            options={WINDOWS}
          />
        </Form>
      )}
      <Notice>{finish.error?.message}</Notice>
    </Card>
  );
}
