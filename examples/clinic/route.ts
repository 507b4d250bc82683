import type { HTTPMethod } from 'find-my-way';
import { z } from 'zod';
import type { Transaction } from './database';

export const text = z
  .string()
  .trim()
  .min(1)
  .max(2000)
  .regex(/^[^\0]*$/, 'Must not hold a NUL character');
export const count = z.int32().min(0);
/** Other systems send ids as numbers or as text. */
export const recordId = z
  .union([z.number(), z.string()])
  .pipe(z.coerce.number<string | number>())
  .pipe(z.int32().min(1));

export interface Route {
  method: HTTPMethod;
  path: string;
  /** Runs in one transaction, on the body and the path's parameters together. */
  handle(tx: Transaction, input: unknown): Promise<unknown>;
}

export function route<Shape extends z.ZodRawShape>(
  method: HTTPMethod,
  path: string,
  fields: Shape,
  handle: (tx: Transaction, input: z.output<z.ZodObject<Shape>>, now: string) => Promise<unknown>,
): Route {
  const schema = z.object(fields);
  return { method, path, handle: (tx, input) => handle(tx, schema.parse(input), new Date().toISOString()) };
}
