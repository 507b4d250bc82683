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

/** A copy in which each schema directly inside has been replaced. */
export function mapInner(schema: JsonSchema, replace: (inner: JsonSchema) => unknown): JsonSchema {
  const visit = (value: unknown): unknown => (isObject(value) ? replace(value) : value);
  const entries = Object.entries(schema).map(([keyword, value]) => {
    if (BY_NAME.has(keyword) && isObject(value)) {
      return [keyword, Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, visit(inner)]))];
    }
    if (!IN_PLACE.has(keyword)) return [keyword, value];
    return [keyword, Array.isArray(value) ? value.map(visit) : visit(value)];
  });
  return Object.fromEntries(entries) as JsonSchema;
}
