import type { Refusal } from './profile';

const TOLERANCE_SECONDS = 300;

export function checkTime(signed: string | undefined, unixSeconds: number): Refusal | null {
  if (!/^\d+$/.test(signed ?? '')) return 'timestamp_missing';
  return Math.abs(Number(signed) - unixSeconds) <= TOLERANCE_SECONDS ? null : 'timestamp_stale';
}
