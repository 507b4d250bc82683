import { revealBody } from '@/lib/contracts/fields';
import { parseInput } from '@/lib/contracts/parse-input';
import type { ApiRequest } from './api-request';

/** For a reveal that is a GET, and so has no body to carry its reason. */
export function revealReasonOf(request: ApiRequest): string | undefined {
  return parseInput(revealBody, { reason: request.header('x-reveal-reason') }).reason;
}
