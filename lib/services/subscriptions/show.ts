import type { z } from 'zod';
import { MASK, type subscription } from '@/lib/contracts/subscription';
import { maskValues } from '../engine/send';
import type { SubscriptionRow } from './find';
import { credentialsOf, scheduleOf, timeoutOf } from './target';

export type ShownSubscription = z.input<typeof subscription>;

export function showSubscription(row: SubscriptionRow): ShownSubscription {
  const { headers, auth } = credentialsOf(row);
  const health = row.health!;
  const expiry = row.previous_secret_expires_at;
  return {
    ...row,
    headers: maskValues(headers),
    auth: auth && (auth.type === 'basic' ? { ...auth, password: MASK } : { ...auth, token: MASK }),
    retry_schedule: scheduleOf(row),
    timeout_seconds: timeoutOf(row),
    previous_secret_expires_at: expiry && expiry > new Date() ? expiry : null,
    health: {
      ...health,
      total_deliveries: Number(health.total_deliveries),
      failed_deliveries: Number(health.failed_deliveries),
    },
  };
}
