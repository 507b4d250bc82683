import { isObject, type JsonSchema, mapInner, SchemaError } from './schema';

const MOST_PARTS = 2000;
const DROPPED = new Set(['$ref', '$schema', '$id', '$anchor', '$dynamicAnchor', '$async', '$defs', 'definitions']);

function resolve(root: JsonSchema, ref: unknown): JsonSchema {
  if (typeof ref !== 'string' || !/^#(\/|$)/.test(ref)) {
    throw new SchemaError('A $ref must point inside the schema, as "#/$defs/name" does. Nothing is fetched');
  }
  let target: unknown = root;
  for (const written of ref.split('/').slice(1)) {
    const step = written
      .replace(/(%[0-7][0-9a-f])+/gi, decodeURIComponent)
      .replaceAll('~1', '/')
      .replaceAll('~0', '~');
    target = target instanceof Object && Object.hasOwn(target, step) ? (target as JsonSchema)[step] : undefined;
  }
  if (!isObject(target)) throw new SchemaError(`The $ref "${ref}" leads to no schema`);
  return target;
}

/** Before draft 2020-12, a list under `items` described a tuple. */
function withPrefixItems(schema: JsonSchema): JsonSchema {
  const { items, additionalItems, ...rest } = schema;
  if (!Array.isArray(items)) return schema;
  return { ...rest, prefixItems: items, ...(additionalItems !== undefined && { items: additionalItems }) };
}

/**
 * The schema as draft 2020-12, with its references written out. A limit on its size then limits the work of checking
 * an event, and the marks on a field can be read in one place.
 */
export function flattenSchema(root: JsonSchema): JsonSchema {
  let parts = 0;
  function flatten(schema: JsonSchema, entered: JsonSchema[]): JsonSchema {
    if (++parts > MOST_PARTS)
      throw new SchemaError(`Must have at most ${MOST_PARTS} parts, with references written out`);
    if (entered.includes(schema) || '$dynamicRef' in schema || '$recursiveRef' in schema) {
      throw new SchemaError('Must not refer to itself');
    }
    const path = [...entered, schema];
    const kept = Object.fromEntries(Object.entries(schema).filter(([keyword]) => !DROPPED.has(keyword)));
    const own = mapInner(withPrefixItems(kept), (inner) => flatten(inner, path));
    if (!('$ref' in schema)) return own;
    const target = flatten(resolve(root, schema.$ref), path);
    const clashes = Object.keys(own).some((key) => key in target && !/^(x-.*|title|description|examples)$/.test(key));
    return clashes ? { allOf: [target, own] } : { ...target, ...own };
  }
  return flatten(root, []);
}
