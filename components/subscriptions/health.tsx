import type { ReactNode } from 'react';
import type { Subscription } from '@/lib/contracts/subscription';
import { Status } from '../ui/status';

export function Health({ of: { status, health } }: { of: Subscription }): ReactNode {
  if (status !== 'active') return <Status of={status} />;
  if (health.circuit_opened_at) return <Status of="down" />;
  return <Status of={health.last_error ? 'failing' : health.last_delivery_at ? 'healthy' : 'unused'} />;
}
