import { setTimeout as sleep } from 'node:timers/promises';

/** Waits, and says whether it waited in full. The signal cuts it short without an error. */
export function pause(ms: number, signal: AbortSignal): Promise<boolean> {
  return sleep(ms, true, { signal }).catch(() => false);
}
