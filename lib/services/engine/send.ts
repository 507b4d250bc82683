import { LIMITS } from '@/lib/contracts/limits';
import { describeNetworkError } from '@/lib/domain/describe-failure';
import { Failed } from '@/lib/domain/failed';
import { destinationOf } from '../destinations';
import type { Sent } from '../destinations/destination';
import { type Target, timeoutOf } from '../subscriptions/target';

export interface Outcome extends Sent {
  /** For the log. It holds nothing of the event. */
  url: string;
  startedAt: Date;
  durationMs: number;
}

const isOurs = (error: unknown): boolean => error instanceof TypeError || error instanceof RangeError;

/** Times one try at a destination. A receiver's failure is an outcome, never an exception. */
export async function send(target: Target, eventType: string, attempt: () => Promise<Sent>): Promise<Outcome> {
  const [startedAt, started] = [new Date(), performance.now()];
  const destination = destinationOf(target.row);
  let answer: Sent['answer'] = null;
  let failure: Sent['failure'];
  try {
    ({ answer, failure } = await attempt());
  } catch (error) {
    if (isOurs(error)) throw error;
    const timeout = timeoutOf(target.row);
    failure = error instanceof Failed ? error.failure : describeNetworkError(error as NodeJS.ErrnoException, timeout);
  }
  if (failure && destination.explain) failure = destination.explain(failure, answer);
  if (answer && answer.body.length > LIMITS.replyBytes) {
    answer = { ...answer, body: answer.body.subarray(0, LIMITS.replyBytes), truncated: true };
  }
  const url = destination.template?.(target, eventType) ?? target.row.endpoint_url;
  return { answer, failure, url, startedAt, durationMs: Math.round(performance.now() - started) };
}
