import type { ApiError } from '@/lib/contracts/api-error';
import type { Reply } from './reply';
import type { Route } from './route';

/** A set of routes that share one error shape. */
export interface Api {
  /** Paths under these are its own, so that even a 404 there has its error shape. The longest match wins. */
  prefixes: string[];
  routes: Route[];
  refuse(error: ApiError): Reply;
}
