import { setTimeout as sleep } from 'node:timers/promises';

/** Waits, and says whether it waited in full. The signal cuts it short without an error. */
export function pause(ms: number, signal: AbortSignal): Promise<boolean> {
  return sleep(ms, true, { signal }).catch(() => false);
}

/** Waits until the clock reaches a multiple of `ms`, so that periodic work shares its wake-ups, which cost the most. */
export function pauseToBeat(ms: number, signal: AbortSignal): Promise<boolean> {
  // A timer can fire a millisecond early, which must not count as the beat before.
  return pause(ms - ((Date.now() + 5) % ms) + 5, signal);
}
