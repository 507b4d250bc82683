import { z } from 'zod';
import type { TypeDefinition } from './define-type';

/** JSON Schema 2020-12 without references. Each field has `x-phi`, and a record id has `x-record-id`. */
export function jsonSchemaOf({ schema }: Pick<TypeDefinition, 'schema'>): Record<string, unknown> {
  return z.toJSONSchema(schema, { io: 'input' });
}
