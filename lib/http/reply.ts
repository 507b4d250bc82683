import type { Readable } from 'node:stream';

/** An answer, ready to be written. */
export class Reply {
  constructor(
    readonly status: number,
    readonly body: string | Readable = '',
    readonly headers: Record<string, string | string[]> = {},
  ) {}

  static json(status: number, value: unknown): Reply {
    return new Reply(status, JSON.stringify(value), { 'content-type': 'application/json' });
  }
}
