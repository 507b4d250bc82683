import type { FailureCause } from '@/lib/contracts/failure-causes';
import type { Failure } from '@/lib/domain/describe-failure';
import { pool } from '@/lib/infra/database';
import type { SubscriptionHealth } from '@/lib/infra/generated/client';
import { logFault } from '@/lib/infra/logger';

/** Counted in different deliveries, so that a few events that the receiver chokes on cannot open it. */
const OPENS_AFTER = 20;
const [SHORTEST_GAP_MS, LONGEST_GAP_MS] = [1000, 30_000];
const LEAST_PATIENCE_SECONDS = 60;

const DOWN = new Set<FailureCause>([
  'dns',
  'refused',
  'unreachable',
  'reset',
  'timeout',
  'tls',
  'network',
  'server_error',
]);

export type CircuitState = Pick<SubscriptionHealth, 'circuit_opened_at' | 'next_probe_at'>;
export const CLOSED_CIRCUIT: CircuitState = { circuit_opened_at: null, next_probe_at: null };

export function isDown(failure: Failure | null): boolean {
  return failure !== null && DOWN.has(failure.cause);
}

/** A subscription's circuit breaker. It is stored with its health, so that it outlasts a drain and a worker. */
export class Circuit {
  private readonly failing = new Set<string>();
  private saving = Promise.resolve();

  constructor(
    private readonly subscriptionId: string,
    private state: CircuitState,
  ) {}

  get isOpen(): boolean {
    return this.state.circuit_opened_at !== null;
  }

  /** Whether a request may start now. */
  get admits(): boolean {
    return !this.state.next_probe_at || this.state.next_probe_at.getTime() <= Date.now();
  }

  /** Whether the endpoint has been down for as long as a delivery's whole retry schedule lasts. */
  hasOutlasted(schedule: number[]): boolean {
    const patience = schedule.reduce((sum, wait) => sum + wait, 0);
    const since = this.state.circuit_opened_at?.getTime() ?? Infinity;
    return Date.now() - since > Math.max(patience, LEAST_PATIENCE_SECONDS) * 1000;
  }

  /** Takes in a result at once. The promise is that of storing what changed. */
  note(deliveryId: string, failure: Failure | null): Promise<void> | undefined {
    // An event that could not be sent says nothing about the endpoint.
    if (failure?.cause === 'bad_event') return;
    if (!isDown(failure)) {
      if (this.failing.size > 0) this.failing.clear();
      return this.isOpen ? this.save(CLOSED_CIRCUIT) : undefined;
    }
    if (!this.isOpen && this.failing.add(deliveryId).size < OPENS_AFTER) return;
    const circuit_opened_at = this.state.circuit_opened_at ?? new Date();
    const gap = Math.min(Math.max((Date.now() - circuit_opened_at.getTime()) / 2, SHORTEST_GAP_MS), LONGEST_GAP_MS);
    return this.save({ circuit_opened_at, next_probe_at: new Date(Date.now() + gap) });
  }

  private save(state: CircuitState): Promise<void> {
    this.state = state;
    this.saving = this.saving.then(async () => {
      const values = [this.subscriptionId, state.circuit_opened_at, state.next_probe_at];
      await pool
        .query('UPDATE subscription_health SET circuit_opened_at = $2, next_probe_at = $3 WHERE id = $1', values)
        .catch((error: unknown) => logFault(error, 'a circuit could not be stored', { subscription_id: values[0] }));
    });
    return this.saving;
  }
}
