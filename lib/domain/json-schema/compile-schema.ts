import type { ErrorObject, Options } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { RE2JS } from 're2js';
import { isObject, type JsonSchema, mapInner, SchemaError } from './schema';

/** Says why data does not fit, without quoting any of it, or null when it fits. */
export type Check = (data: unknown) => string | null;

function linearPattern(pattern: string): { test(text: string): boolean; toString(): string } {
  try {
    const compiled = RE2JS.compile(RE2JS.translateRegExp(pattern));
    return { test: (text) => compiled.test(text), toString: () => pattern };
  } catch {
    throw new SchemaError(
      `The pattern "${pattern}" cannot be used. Look-arounds and back-references are not supported`,
    );
  }
}

function withSortedKeys(_key: string, value: unknown): unknown {
  return isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}

const OPTIONS: Options = { strict: false, logger: false, validateSchema: false, meta: false };

/** For schemas that people wrote: nothing in it takes more than linear time, whatever the data. */
function guardedAjv(): Ajv2020 {
  const regExp = Object.assign((pattern: string) => linearPattern(pattern), { code: 'linearPattern' });
  const ajv = new Ajv2020({ ...OPTIONS, ownProperties: true, code: { regExp } });
  addFormats(ajv, ['date', 'time', 'date-time', 'uuid', 'ipv4']);
  ajv.addFormat('email', (text) => text.length <= 320 && /^[^@\s]+@[^@\s]+$/.test(text));
  return ajv
    .removeKeyword('uniqueItems')
    .addKeyword({
      keyword: 'uniqueItems',
      type: 'array',
      error: { message: 'must not have duplicate items' },
      errors: false,
      validate: (wanted: boolean, items: unknown[]) =>
        !wanted || new Set(items.map((item) => JSON.stringify(item, withSortedKeys))).size === items.length,
    })
    .addKeyword({ keyword: 'x-phi', schemaType: 'boolean' })
    .addKeyword({ keyword: 'x-record-id', schemaType: 'boolean' });
}

function fieldNames(schema: JsonSchema, names = new Set<string>()): Set<string> {
  if (isObject(schema.properties)) for (const name in schema.properties) names.add(name);
  mapInner(schema, (inner) => fieldNames(inner, names));
  return names;
}

/** A key that the schema does not name may itself be PHI, so it shows as `*`, as does a place in a list. */
function describe({ instancePath, keyword, message }: ErrorObject, named: Set<string>): string {
  const steps = instancePath.split('/').slice(1);
  const path = ['data', ...steps.map((step) => (named.has(step) ? step : '*'))].join('.');
  return `${path} ${keyword === 'pattern' ? 'is not in the expected format' : message}`.slice(0, 300);
}

/** Takes a flattened schema. The patterns of a `trusted` one, which is ours, run as ordinary regular expressions. */
export function compileSchema(schema: JsonSchema, trusted = false): Check {
  const ajv = trusted ? new Ajv2020({ ...OPTIONS, validateFormats: false }) : guardedAjv();
  const validate = ajv.compile(schema);
  const named = fieldNames(schema);
  return (data) => (validate(data) ? null : describe(validate.errors![0]!, named));
}

let metaAjv: Ajv2020 | undefined;

/** Throws a SchemaError unless the flattened schema is sound. */
export function checkSchema(schema: JsonSchema): Check {
  metaAjv ??= new Ajv2020({ strict: false, logger: false });
  if (!metaAjv.validateSchema(schema)) {
    const { instancePath, message } = metaAjv.errors![0]!;
    throw new SchemaError(`Is not a valid JSON Schema: #${instancePath} ${message}`);
  }
  try {
    return compileSchema(schema);
  } catch (error) {
    throw error instanceof SchemaError
      ? error
      : new SchemaError(`Is not a valid JSON Schema: ${(error as Error).message}`);
  }
}
