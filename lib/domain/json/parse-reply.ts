import type { z } from 'zod';

/** What another server answered, if it is JSON of this shape. For reading only: numbers lose their form. */
export function parseReply<Schema extends z.ZodType>(schema: Schema, body: Buffer): z.output<Schema> | undefined {
  try {
    return schema.safeParse(JSON.parse(body.toString())).data;
  } catch {
    return undefined;
  }
}
