import { z } from 'zod';
import type { SchemaObject } from '@/lib/contracts/openapi-document';

/** Turns zod schemas into JSON Schema, and gathers those that must stand under `components`. */
export class Schemas {
  readonly components: Record<string, SchemaObject> = {};
  private readonly namesByText = new Map<string, string>();

  of(schema: z.ZodType, io: 'input' | 'output'): SchemaObject {
    const { $defs = {}, ...converted } = z.toJSONSchema(schema, {
      io,
      unrepresentable: 'any',
      override({ jsonSchema }) {
        if (jsonSchema.format) delete jsonSchema.pattern;
        // Replies may gain fields.
        if (io === 'output' && jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
      },
    });
    delete converted.$schema;
    return this.hoist(converted, $defs);
  }

  named(name: string, schema: z.ZodType): SchemaObject {
    this.components[name] ??= this.of(schema, 'output');
    return { $ref: `#/components/schemas/${name}` };
  }

  /** A recursive schema refers to its own `$defs`, which inside a larger document would lead nowhere. */
  private hoist(schema: object, $defs: Record<string, unknown>): SchemaObject {
    const names = new Map<string, string>();
    for (const [key, definition] of Object.entries($defs)) {
      const text = JSON.stringify(definition);
      if (!this.namesByText.has(text)) this.namesByText.set(text, `Recursive${this.namesByText.size + 1}`);
      names.set(`#/$defs/${key}`, this.namesByText.get(text)!);
    }
    const repoint = (value: unknown): SchemaObject =>
      JSON.parse(JSON.stringify(value), (key, inner: string) =>
        key === '$ref' ? `#/components/schemas/${names.get(inner)}` : inner,
      ) as SchemaObject;
    for (const [key, definition] of Object.entries($defs))
      this.components[names.get(`#/$defs/${key}`)!] = repoint(definition);
    return repoint(schema);
  }
}
