import { type JsonSchema, mapInner } from './schema';

/** The places in a flattened schema that are declared free of PHI, or to be record ids. All else counts as PHI. */
export function unmarkedPlaces(schema: JsonSchema, place = '#'): string[] {
  const found = schema['x-record-id'] ? [`${place}/x-record-id`] : [];
  if (schema['x-phi'] === true) return found;
  if (schema['x-phi'] === false) found.push(place);
  mapInner(schema, (inner, step) => found.push(...unmarkedPlaces(inner, `${place}/${step}`)));
  return found;
}
