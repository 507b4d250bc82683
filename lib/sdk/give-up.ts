export interface GivenUp {
  type: string;
  eventId: string;
  /** After `expired` or `exit`, the gateway may have the event, if only its answer was lost. */
  reason: 'invalid' | 'buffer_full' | 'refused' | 'expired' | 'exit';
  /** Safe to log. */
  detail: string;
  /** The event as `POST /events` and `carehook publish` take it, unless it could not be written. It holds PHI. */
  json(): string | undefined;
}

export function warnOfGivenUp({ type, eventId, reason, detail }: GivenUp): void {
  console.warn(`carehook: gave up on ${type} ${eventId} (${reason}): ${detail}`);
}
