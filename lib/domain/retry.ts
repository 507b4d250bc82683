const RETRY_AFTER_CAP = 86_400;
const JITTER = 0.1;

function askedSeconds(retryAfter: string, now: Date): number {
  if (/^\d+$/.test(retryAfter)) return Number(retryAfter);
  // Date.parse finds a date in nearly anything, so only what holds a time of day is tried.
  return (/\d\d:\d\d/.test(retryAfter) && (Date.parse(retryAfter) - now.getTime()) / 1000) || 0;
}

/** The schedule's wait with a little jitter, or the receiver's `Retry-After` when that is longer, up to a day. */
export function retryDelaySeconds(waitSeconds: number, retryAfter: string | undefined, now: Date): number {
  const asked = Math.min(askedSeconds(retryAfter?.trim() ?? '', now), RETRY_AFTER_CAP);
  return Math.max(asked, waitSeconds * (1 + JITTER * Math.random()));
}
