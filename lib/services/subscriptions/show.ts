import type { z } from 'zod';
import type { subscription } from '@/lib/contracts/subscription';
import { maskCredentials } from '../endpoints/credentials';
import type { SubscriptionRow } from './find';
import { credentialsOf, scheduleOf, timeoutOf } from './target';

export type ShownSubscription = z.input<typeof subscription>;

export function showSubscription(row: SubscriptionRow): ShownSubscription {
  
  const health = row.health!;
  const expiry = row.previous_secret_expires_at;
  return {
    ...row,
    ...maskCredentials(credentialsOf(row)),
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
