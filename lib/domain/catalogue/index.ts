import type { TypeDefinition } from './define-type';
import { groups } from './groups';
import { canvasType } from './types/canvas';
import { fhirType } from './types/fhir';

export { jsonSchemaOf } from './json-schema-of';

export interface CatalogueEntry extends TypeDefinition {
  name: string;
  group: string;
}

export const catalogue: CatalogueEntry[] = Object.entries(groups).flatMap(([group, types]) =>
  Object.entries<TypeDefinition>(types).map(([name, definition]) => ({ name, group, ...definition })),
);

const byName = new Map(catalogue.map((entry) => [entry.name, entry]));
const byRule = new Map([
  ['canvas', { ...canvasType('Observation', 'created'), group: 'Canvas', description: 'Canvas reported a change' }],
  ['fhir', { ...fhirType, group: 'FHIR' }],
] as [string, Omit<CatalogueEntry, 'name'>][]);

/** In any letter case. Every `canvas.<resource>.<action>` and `fhir.<resource>.<action>` is known by rule. */
export function findEventType(name: string): CatalogueEntry | undefined {
  const lower = name.toLowerCase();
  const rule = byRule.get(/^([a-z]+)\.[a-z_]+\.[a-z_]+$/.exec(lower)?.[1] ?? '');
  return byName.get(lower) ?? (rule && { ...rule, name: lower });
}
