import { type ReactNode, useState } from 'react';
import { finishRotation, rotateSecret } from '@/lib/contracts/operations/subscriptions';
import type { Subscription } from '@/lib/contracts/subscription';
import { useChange } from '@/lib/queries/hooks';
import { Button } from '../ui/button';
import { Confirm } from '../ui/confirm';
import { Field } from '../ui/field';
import { Card } from '../ui/layout';
import { Notice } from '../ui/notice';
import { ShownOnce } from '../ui/shown-once';
import { Time } from '../ui/time';

const WINDOWS = { '10 minutes': 600, '1 hour': 3600, '1 day': 86_400, '7 days': 604_800, None: 0 };

export function SecretRotation({ subscription }: { subscription: Subscription }): ReactNode {
  const [grace_seconds, setGrace] = useState(600);
  const rotate = useChange(rotateSecret);
  const finish = useChange(finishRotation);
  const params = { id: subscription.id };
  const windowEnd = subscription.previous_secret_expires_at;
  return (
    <Card title="Signing secret">
      {rotate.data && <ShownOnce label="New secret" secret={rotate.data.secret} onSaved={rotate.reset} />}
      {windowEnd ? (
        <>
          <p>
            The old secret also signs until <Time at={windowEnd} />.
          </p>
          <Confirm
            action="Finish rotation"
            consequence="A receiver that still has the old secret will refuse deliveries."
            onConfirm={() => finish.mutate({ params })}
          />
        </>
      ) : (
        <>
          <Field label="Grace window" hint="How long the receiver has to take the new secret.">
            {(control) => (
              <select {...control} value={grace_seconds} onChange={(event) => setGrace(Number(event.target.value))}>
                {Object.entries(WINDOWS).map(([label, seconds]) => (
                  <option key={label} value={seconds}>
                    {label}
                  </option>
                ))}
              </select>
            )}
          </Field>
          <Button disabled={rotate.isPending} onClick={() => rotate.mutate({ params, body: { grace_seconds } })}>
            Rotate secret
          </Button>
        </>
      )}
      <Notice>{(rotate.error ?? finish.error)?.message}</Notice>
    </Card>
  );
}
