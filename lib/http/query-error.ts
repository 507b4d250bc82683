import { ApiError } from '@/lib/contracts/api-error';

/** A fault in the query string, which some APIs tell apart from one in the body. */
export class QueryError extends ApiError {}
