import type { ShownRequest } from '@/lib/contracts/operations/subscriptions';
import { type EndpointAuth, MASK } from '@/lib/contracts/subscription';
import { mergeHeaders } from '@/lib/domain/custom-headers';
import { describeNetworkError, describeStatus, type Failure } from '@/lib/domain/describe-failure';
import type { Message } from '@/lib/domain/profiles/profile';
import { type Answer, post } from '@/lib/infra/post';
import { liveSecrets, type Target, timeoutOf } from '../subscriptions/target';

export interface SignedRequest {
  headers: Record<string, string>;
  body: Buffer;
}

export interface Outcome {
  answer: Answer | null;
  failure: Failure | null;
  startedAt: Date;
  durationMs: number;
}

type Signer = Pick<Target, 'profile' | 'secrets' | 'headers' | 'auth'>;

function authorization(auth: EndpointAuth): string {
  if (auth.type === 'bearer') return `Bearer ${auth.token}`;
  return `Basic ${Buffer.from(`${auth.username}:${auth.password}`).toString('base64')}`;
}

function privateHeaders({ headers, auth }: Signer): Record<string, string> {
  return auth ? { ...headers, Authorization: authorization(auth) } : headers;
}

/** Signs exactly the bytes that will be sent, with the time of this attempt. */
export function signRequest(signer: Signer, message: Message, isTest = false): SignedRequest {
  const body = signer.profile.body(message);
  const signed = signer.profile.headers(message, body, liveSecrets(signer.secrets), Math.floor(Date.now() / 1000));
  if (isTest) signed['X-Carehook-Test'] = 'true';
  signed['Content-Type'] = 'application/json';
  signed['User-Agent'] ??= 'Carehook/1';
  const own = privateHeaders(signer);
  return { body, headers: Object.keys(own).length > 0 ? mergeHeaders(signed, own) : signed };
}

export function maskValues(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.keys(headers).map((name) => [name, MASK]));
}

export function showRequest(signer: Signer, url: string, { headers, body }: SignedRequest): ShownRequest {
  return {
    method: 'POST',
    url,
    headers: mergeHeaders(headers, maskValues(privateHeaders(signer))),
    body: body.toString(),
  };
}

/** A receiver's failure is an outcome, never an exception. */
export async function send(target: Target, { headers, body }: SignedRequest): Promise<Outcome> {
  const [startedAt, started] = [new Date(), performance.now()];
  const timeout = timeoutOf(target.row);
  let answer: Answer | null = null;
  let failure: Failure | null;
  try {
    answer = await post(target.url, headers, body, timeout * 1000);
    failure = describeStatus(answer.status);
  } catch (error) {
    failure = describeNetworkError(error as NodeJS.ErrnoException, timeout);
  }
  return { answer, failure, startedAt, durationMs: Math.round(performance.now() - started) };
}
