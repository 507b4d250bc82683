import type { FieldError } from '../contracts/api-error';

/** A call that did not succeed. Its text holds no content and no key. */
export class CarehookError extends Error {
  override readonly name = 'CarehookError';

  constructor(
    message: string,
    /** The API's error code, or `unreachable` when no answer of Carehook's came. */
    readonly code: string,
    readonly status?: number,
    readonly fields: FieldError[] = [],
    readonly retryAfterSeconds?: number,
  ) {
    super(message);
  }

  /** Whether the same call may succeed later. */
  get transient(): boolean {
    // A proxy in front of a gateway that is away answers with all kinds of statuses. Its 413 is about the request.
    if (this.code === 'unreachable') return this.status !== 413;
    return this.status === undefined || this.status >= 500 || this.status === 408 || this.status === 429;
  }
}
