/** One event on its way to one subscription. */
export interface Message {
  /** The event's UUID. */
  id: string;
  /** The producer's id for it, or else `id`. */
  eventId: string;
  deliveryId: string;
  subscriptionId: string;
  type: string;
  timestamp: Date;
  data: Buffer;
}

/** The current secret, then those still in their grace window, newest first. */
export type Secrets = [string, ...string[]];

/** A wire format. */
export interface Profile {
  /** Waits between attempts, in seconds. */
  retrySchedule: number[];
  timeoutSeconds: number;
  /** Whether a 410 disables the subscription. */
  disablesOnGone?: boolean;
  /** Whether one header carries a signature by each secret, so that no receiver can refuse during a rotation. */
  signsWithEverySecret?: boolean;
  body(message: Message): Buffer;
  headers(message: Message, body: Buffer, secrets: Secrets, unixSeconds: number): Record<string, string>;
  secretProblem(secret: string): string | null;
}

const [MINUTE, HOUR] = [60, 3600];

export const DAY_LONG_SCHEDULE = [5, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 5 * HOUR, 10 * HOUR, 10 * HOUR];
export const THREE_DAY_SCHEDULE = [...DAY_LONG_SCHEDULE.slice(0, -1), 14 * HOUR, 20 * HOUR, 24 * HOUR];
