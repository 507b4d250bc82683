import { ApiError } from '@/lib/contracts/api-error';
import type { Actor } from '@/lib/services/actor';
import { authenticateKey } from '@/lib/services/api-keys/authenticate';
import type { ApiRequest } from './api-request';

function keyOf(request: ApiRequest): string | undefined {
  // The scribe API's clients name the scheme X-API-Key.
  const bearer = /^(?:Bearer|X-API-Key)\s+(\S+)$/i.exec(request.header('authorization') ?? '');
  return bearer?.[1] ?? request.header('x-api-key');
}

/** Who is calling, and in which clinic. */
export async function identify(request: ApiRequest): Promise<Actor> {
  const key = keyOf(request);
  if (!key) throw new ApiError('unauthenticated', 'Send an API key in "Authorization: Bearer" or "X-API-Key".');
  return { ...(await authenticateKey(key, request.header('x-clinic'))), ip: request.ip };
}
