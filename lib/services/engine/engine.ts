import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from '@/lib/infra/listen';
import { logFault } from '@/lib/infra/logger';
import { pauseToBeat } from '@/lib/infra/pause';
import { Drain } from './drain';
import { Membership } from './membership';
import { sweep } from './sweep';

const SWEEP_MS = 500;
/** With nothing under way or about to be due, this is what a lost notification can cost. */
const QUIET_SWEEP_MS = 2000;
const HEARTBEAT_MS = 2000;
/** A lease is kept this long after its last delivery, so that steady traffic takes none anew. */
const LINGER_MS = 2000;
/** Drains start in waves of this many, so that a backlog over thousands of subscriptions opens no flood of sockets. */
const WAVE = 32;
const WAVE_MS = 50;

/** Leases the subscriptions that have work and runs a drain for each. Delivery rows are the queue. */
export class Engine {
  readonly membership = new Membership();
  private readonly drains = new Map<string, Drain>();
  private readonly wanted = new Set<string>();
  private readonly stopped = new AbortController();
  /** Taking and releasing leases go one after the other, so that a release never undoes a newer lease. */
  private leaseWork = Promise.resolve();
  private unreleased = false;
  private quietUntil = 0;
  private loops: Promise<void>[] = [];
  private stopListening?: () => Promise<void>;

  async start(): Promise<void> {
    await this.membership.beat();
    this.stopListening = listen({
      carehook_due: (ids) => this.wake(ids.split(',')),
      carehook_changed: (id) => {
        this.quietUntil = 0;
        this.drains.get(id)?.reload();
      },
    });
    this.loops = [
      this.repeat(HEARTBEAT_MS, 'the heartbeat failed', () => this.membership.beat()),
      this.repeat(SWEEP_MS, 'the sweep failed', () => this.sweep()),
    ];
  }

  /** Waits for requests in flight and records them, so that a clean stop repeats nothing. */
  async stop(): Promise<void> {
    this.membership.stopping = true;
    await this.leaseWork;
    for (const drain of this.drains.values()) drain.end();
    while ([...this.drains.values()].some((drain) => !drain.idleFor(0))) await sleep(20);
    this.stopped.abort();
    await Promise.all([...this.loops, this.stopListening?.()]);
    await this.leaseWork;
    await this.membership.leave().catch((error: unknown) => logFault(error, 'could not give up the leases'));
  }

  private async repeat(everyMs: number, fault: string, work: () => Promise<void>): Promise<void> {
    const { signal } = this.stopped;
    while (!signal.aborted) {
      await work().catch((error: unknown) => logFault(error, fault));
      await pauseToBeat(everyMs, signal);
    }
  }

  private async sweep(): Promise<void> {
    if (this.drains.size === 0 && performance.now() < this.quietUntil) return;
    // Set beforehand, so that a change that is announced during the query undoes it.
    this.quietUntil = performance.now() + QUIET_SWEEP_MS - SWEEP_MS / 2;
    const { due, quiet } = await sweep(QUIET_SWEEP_MS);
    if (!quiet) this.quietUntil = 0;
    this.wake(due);
    this.inTurn(() => this.retire());
  }

  private inTurn(work: () => Promise<void>): void {
    this.leaseWork = this.leaseWork
      .then(work)
      .catch((error: unknown) => logFault(error, 'leases could not be changed'));
  }

  private wake(subscriptionIds: string[]): void {
    for (const id of subscriptionIds) {
      const drain = this.drains.get(id);
      if (drain) drain.wake();
      else if (this.membership.isMine(id)) this.wanted.add(id);
    }
    if (this.wanted.size > 0) this.inTurn(() => this.admit());
  }

  private async admit(): Promise<void> {
    while (this.wanted.size > 0 && !this.membership.stopping) {
      const wave = [...this.wanted].slice(0, WAVE);
      for (const id of wave) this.wanted.delete(id);
      const workerId = this.membership.id;
      for (const id of await this.membership.lease(wave)) {
        if (!this.drains.has(id)) this.drains.set(id, new Drain(id, workerId, this.membership));
        this.drains.get(id)!.wake();
      }
      if (wave.length === WAVE) await sleep(WAVE_MS);
    }
  }

  /** Ends drains that are idle, that now fall to another worker, or whose lease was lost. */
  private async retire(): Promise<void> {
    const before = this.drains.size;
    for (const [id, drain] of this.drains) {
      if (!this.membership.isMine(id) || drain.workerId !== this.membership.id) drain.end();
      if (drain.idleFor(LINGER_MS)) {
        drain.end();
        this.drains.delete(id);
      }
    }
    this.unreleased ||= this.drains.size < before;
    if (!this.unreleased) return;
    await this.membership.releaseAllBut([...this.drains.keys()]);
    this.unreleased = false;
  }
}
