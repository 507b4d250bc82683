import type { Failure } from './describe-failure';

/** Ends an attempt early with a failure that is the receiver's or the event's, not a fault of ours. */
export class Failed extends Error {
  constructor(readonly failure: Failure) {
    super(failure.error);
  }
}

/** The event lacks what its destination needs, so no retry can help. */
export function unusableEvent(error: string): Failed {
  return new Failed({ cause: 'bad_event', error, permanent: true, aboutRecord: true });
}
