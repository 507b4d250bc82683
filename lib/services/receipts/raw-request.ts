import { tokenOf } from '@/lib/domain/schemes/fhir';
import type { InboundRequest } from '@/lib/domain/schemes/scheme';
import { seal, unseal } from '@/lib/infra/encryption';
import { keyedHash } from '@/lib/infra/keyed-hash';

/** An inbound request as it came. Header names are in lower case. */
export interface RawRequest {
  method: string;
  url: string;
  headers: Record<string, string | string[] | undefined>;
  body: Buffer;
}

export interface StoredRequest extends RawRequest {
  headers: Record<string, string>;
  /** Stands for a static token, so that it can be checked again without being kept. */
  tokenHash?: string;
}

const CREDENTIAL = /authorization|cookie|api-?key|token|secret|password/;
const NEWLINE = 10;

const hashToken = (token: string): string => keyedHash('source-token', token);

export function inboundRequest({ method, url, headers, body }: RawRequest): InboundRequest {
  return {
    method,
    url,
    body,
    header: (name) => (Object.hasOwn(headers, name) && headers[name]?.toString()) || undefined,
  };
}

/** One line of JSON, then the body's bytes. */
export function sealRequest(receiptId: string, request: RawRequest): Buffer {
  const { method, url, body } = request;
  const headers: Record<string, string> = {};
  for (const [name, value] of Object.entries(request.headers)) {
    if (name.includes('signature') || !CREDENTIAL.test(name)) headers[name] = String(value);
  }
  const token = tokenOf(inboundRequest(request));
  const head = JSON.stringify({ method, url, headers, tokenHash: token && hashToken(token) });
  return seal('receipt_contents.sealed_request', receiptId, Buffer.concat([Buffer.from(`${head}\n`), body]));
}

export function unsealRequest(receiptId: string, sealed: Uint8Array): StoredRequest {
  const plain = unseal('receipt_contents.sealed_request', receiptId, sealed);
  const end = plain.indexOf(NEWLINE);
  return { ...(JSON.parse(plain.toString('utf8', 0, end)) as StoredRequest), body: plain.subarray(end + 1) };
}

/** Puts the token back if it was one of these secrets, and a wrong one in its place if it was not. */
export function withToken({ tokenHash, ...request }: StoredRequest, secrets: string[]): RawRequest {
  if (!tokenHash) return request;
  const token = secrets.find((secret) => hashToken(secret) === tokenHash) ?? tokenHash;
  return { ...request, headers: { ...request.headers, authorization: `Bearer ${token}` } };
}
