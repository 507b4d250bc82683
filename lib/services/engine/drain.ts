import { logFault } from '@/lib/infra/logger';
import { AUTO_PAUSE_AFTER, haltSubscription, type HaltReason } from '../subscriptions/halt';
import type { Target } from '../subscriptions/target';
import { attemptDelivery, recordAttempt } from './attempt';
import { claim, type Claimed } from './claim';
import { isGone, judge } from './judge';
import { loadTarget } from './load-target';
import type { Membership } from './membership';

/** Rows that were read longer ago than this are read again, in case they were cancelled meanwhile. */
const FRESH_MS = 1000;
const MOST_CLAIMED = 128;
/** A delivery that fails through our own fault rests this long, so that it neither spins nor blocks the others. */
const FAULT_REST_MS = 10_000;

/** Sends one subscription's due deliveries through a sliding window, for as long as this worker holds its lease. */
export class Drain {
  private target?: Target;
  private loadedAt = 0;
  private changed = true;
  private mayHaveWork = true;
  private fetching = false;
  private queue: Claimed[] = [];
  private queuedAt = 0;
  private claimSize = 0;
  /** From the claim until the result has committed. */
  private readonly held = new Map<string, Claimed>();
  private readonly resting = new Set<string>();
  private inFlight = 0;
  private deadInARow?: number;
  private halting = false;
  private ending = false;
  private nextSendAt = 0;
  private pacer?: NodeJS.Timeout;
  private busyAt = performance.now();

  constructor(
    private readonly id: string,
    readonly workerId: string,
    private readonly membership: Membership,
  ) {}

  /** Whether nothing is under way, and nothing has been for `ms`. */
  idleFor(ms: number): boolean {
    return this.held.size === 0 && !this.fetching && !this.halting && performance.now() - this.busyAt >= ms;
  }

  wake(): void {
    this.mayHaveWork = true;
    this.pump();
  }

  reload(): void {
    this.changed = true;
    this.dropQueue();
    this.wake();
  }

  /** Starts nothing more. What is in flight is still recorded. */
  end(): void {
    this.ending = true;
    this.dropQueue();
  }

  private dropQueue(): void {
    for (const { id } of this.queue.splice(0)) this.held.delete(id);
    this.mayHaveWork = true;
  }

  private pump(): void {
    if (this.ending || this.halting || !this.membership.holds(this.workerId)) return;
    if (this.queue.length > 0 && performance.now() - this.queuedAt > FRESH_MS) {
      this.dropQueue();
      this.claimSize = 0;
    }
    const window = this.target?.row.max_in_flight ?? 1;
    while (this.queue.length > 0 && this.inFlight < window && this.takeTurn()) void this.deliver(this.queue.shift()!);

    const wantsMore = this.queue.length === 0 ? this.inFlight < window : this.queue.length < this.claimSize / 2;
    // When results are recorded more slowly than they come, sending waits for them.
    if (wantsMore && this.mayHaveWork && !this.fetching && this.held.size < 1024) void this.fetch();
  }

  /** Spaces requests evenly under a rate limit. The 2% margin absorbs late timers, whose lag is made up. */
  private takeTurn(): boolean {
    const rate = this.target?.row.rate_limit;
    if (!rate) return true;
    const now = performance.now();
    if (now >= this.nextSendAt) {
      this.nextSendAt = Math.max(this.nextSendAt, now - 5) + 1020 / rate;
      return true;
    }
    clearTimeout(this.pacer);
    this.pacer = setTimeout(() => this.pump(), this.nextSendAt - now);
    return false;
  }

  private async fetch(): Promise<void> {
    this.fetching = true;
    this.mayHaveWork = false;
    try {
      // A notification of a change can be missed, so the subscription is also read again by age.
      if (this.changed || performance.now() - this.loadedAt > 2 * FRESH_MS) await this.load();
      const { ordered, max_in_flight, rate_limit } = this.target!.row;
      const most = Math.min(
        Math.max(this.claimSize * 2, max_in_flight),
        rate_limit ?? Infinity,
        Math.max(MOST_CLAIMED, max_in_flight),
      );
      const held = [...this.held.keys(), ...this.resting];
      const rows = await claim({ subscription_id: this.id, worker_id: this.workerId, most, ordered, held });
      if (!this.changed && !this.ending && !this.halting) this.enqueue(rows, ordered);
    } catch (error) {
      // The sweep wakes it again.
      logFault(error, 'due deliveries could not be read', { subscription_id: this.id });
      this.mayHaveWork = false;
      this.changed = true;
    }
    this.fetching = false;
    this.pump();
  }

  private async load(): Promise<void> {
    this.changed = false;
    const { target, deadInARow } = await loadTarget(this.id);
    this.target = target;
    this.loadedAt = performance.now();
    // While results are on their way, this drain's count is ahead of the stored one.
    if (this.held.size === 0 || this.deadInARow === undefined) this.deadInARow = deadInARow;
  }

  private enqueue(rows: Claimed[], ordered: boolean): void {
    // An older delivery can come back, by a manual retry, while a newer one about the same patient is in flight.
    const busyKeys = new Set(ordered ? [...this.held.values()].map(({ order_key }) => order_key) : []);
    const free = rows.filter(({ order_key }) => !order_key || !busyKeys.has(order_key));
    for (const row of free) this.held.set(row.id, row);
    this.queue.push(...free);
    this.queuedAt = performance.now();
    this.claimSize = free.length;
    if (free.length > 0) this.mayHaveWork = true;
  }

  private async deliver(delivery: Claimed): Promise<void> {
    const target = this.target!;
    this.inFlight++;
    try {
      const outcome = await attemptDelivery(target, delivery).finally(() => this.inFlight--);
      const verdict = judge(this.target!, delivery, outcome);
      const run = outcome.failure ? (this.deadInARow ?? 0) + Number(verdict.status === 'dead_letter') : 0;
      this.deadInARow = run;
      const recorded = recordAttempt(target, delivery, outcome, verdict, run);
      if (isGone(target, outcome)) void this.halt('gone', recorded);
      else if (run >= AUTO_PAUSE_AFTER) void this.halt('failing', recorded);
      this.pump();
      await recorded;
      if (delivery.order_key || verdict.wait === 0) this.mayHaveWork = true;
    } catch (error) {
      logFault(error, 'a delivery failed through a fault of ours', { delivery_id: delivery.id });
      this.resting.add(delivery.id);
      setTimeout(() => this.resting.delete(delivery.id), FAULT_REST_MS).unref();
    }
    this.held.delete(delivery.id);
    this.busyAt = performance.now();
    this.pump();
  }

  private async halt(reason: HaltReason, recorded: Promise<void>): Promise<void> {
    if (this.halting) return;
    this.halting = true;
    this.dropQueue();
    try {
      await recorded;
      await haltSubscription(this.id, reason);
      this.deadInARow = 0;
    } catch (error) {
      logFault(error, 'a failing subscription could not be stopped', { subscription_id: this.id });
    }
    this.halting = false;
    this.reload();
  }
}
