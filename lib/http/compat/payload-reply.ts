import type { Given, Operation } from '@/lib/contracts/operation';
import { Reply } from '../reply';

export const WITHHELD = { withheld: true };
export const EXPIRED = { expired: true };

function stringify(value: unknown): string {
  if (Buffer.isBuffer(value)) return value.toString();
  if (Array.isArray(value)) return `[${value.map(stringify).join()}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const given = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return `{${given.map(([key, inner]) => `${JSON.stringify(key)}:${stringify(inner)}`).join()}}`;
}

/** An operation's answer, in which each Buffer is a payload and is written as the JSON text that it holds. */
export function payloadReply<Op extends Operation>(operation: Op, value: Given<Op, 'output'>): Reply {
  const body = stringify(operation.output!.parse(value));
  return new Reply(operation.status ?? 200, body, { 'content-type': 'application/json' });
}
