import { ApiError, type ErrorCode, type FieldError } from '@/lib/contracts/api-error';
import type { Given, Operation, Parsed } from '@/lib/contracts/operation';

export type Input<Op extends Operation> = { [Part in 'params' | 'query' | 'body']?: Given<Op, Part> };

export const CLINIC_KEY = 'carehook.clinic';

// Only a request that follows the person's own input keeps a sign-in alive. Background refresh does not.
let active = true;
if (typeof window !== 'undefined') {
  for (const event of ['pointerdown', 'keydown', 'wheel']) window.addEventListener(event, () => (active = true), true);
}

export async function call<Op extends Operation>(operation: Op, input: Input<Op> = {}): Promise<Parsed<Op, 'output'>> {
  const params = input.params as Record<string, string>;
  const path = operation.path.replace(/\{(\w+)\}/g, (_match, name: string) => encodeURIComponent(params[name]!));
  const query = Object.entries(input.query ?? {}).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  const headers = {
    'content-type': 'application/json',
    'x-clinic': sessionStorage.getItem(CLINIC_KEY) ?? '',
    'x-carehook-activity': active ? '1' : '0',
  };
  active = false;
  const request = { method: operation.method, headers, body: JSON.stringify(input.body) };
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, request).catch(() => {
    throw new ApiError('unavailable', 'Carehook cannot be reached. Check your connection.');
  });
  const answer: unknown = await response.json().catch(() => undefined);
  if (response.ok) return answer as Parsed<Op, 'output'>;
  if (response.status === 401) window.location.assign('/sign-in');
  const { code, detail, fields } = (answer ?? {}) as { code?: ErrorCode; detail?: string; fields?: FieldError[] };
  throw new ApiError(code ?? 'unavailable', detail ?? `Carehook answered ${response.status}.`, { fields });
}
