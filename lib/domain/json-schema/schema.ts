export type JsonSchema = Record<string, unknown>;

/** Why a JSON Schema cannot be used. */
export class SchemaError extends Error {}

export function isObject(value: unknown): value is JsonSchema {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const BY_NAME = new Set(['properties', 'patternProperties', 'dependentSchemas', 'dependencies']);
const IN_PLACE = new Set([
  ...['items', 'prefixItems', 'additionalItems', 'unevaluatedItems', 'contains'],
  ...['additionalProperties', 'unevaluatedProperties', 'propertyNames'],
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else'],
]);

/** A copy in which each schema directly inside has been replaced. `place` is its path, such as `properties/age`. */
export function mapInner(schema: JsonSchema, replace: (inner: JsonSchema, place: string) => unknown): JsonSchema {
  const visit = (value: unknown, place: string): unknown => (isObject(value) ? replace(value, place) : value);
  const entries = Object.entries(schema).map(([keyword, value]) => {
    if (BY_NAME.has(keyword) && isObject(value)) {
      const named = Object.entries(value).map(([name, inner]) => [name, visit(inner, `${keyword}/${name}`)]);
      return [keyword, Object.fromEntries(named)];
    }
    if (!IN_PLACE.has(keyword)) return [keyword, value];
    return [
      keyword,
      Array.isArray(value) ? value.map((inner, at) => visit(inner, `${keyword}/${at}`)) : visit(value, keyword),
    ];
  });
  return Object.fromEntries(entries) as JsonSchema;
}
