import type { z } from 'zod';
import type { ApiError } from '@/lib/contracts/api-error';
import type { Route } from './route';

/** One of the APIs that Carehook speaks. */
export interface Dialect {
  title: string;
  /** The paths that are its own, so that an unknown one among them is refused in its words too. */
  paths: RegExp;
  /** How its clients send their key. Every way is understood on every route. */
  keySchemes: ('bearer' | 'apiKey' | 'authorizationApiKey')[];
  routes: Route[];
  errorShape: z.ZodType;
  refuse(error: ApiError): { status: number; body: unknown };
}
