import type { TypeDefinition } from './define-type';
import { groups } from './groups';
import { canvasType } from './types/canvas';

export { jsonSchemaOf } from './json-schema-of';

export interface CatalogueEntry extends TypeDefinition {
  name: string;
  group: string;
}

export const catalogue: CatalogueEntry[] = Object.entries(groups).flatMap(([group, types]) =>
  Object.entries<TypeDefinition>(types).map(([name, definition]) => ({ name, group, ...definition })),
);

const byName = new Map(catalogue.map((entry) => [entry.name, entry]));
const anyCanvas = { ...canvasType('Observation', 'created'), group: 'Canvas', description: 'Canvas reported a change' };

/** In any letter case. Canvas events are named by rule, so every `canvas.<resource>.<action>` is known. */
export function findEventType(name: string): CatalogueEntry | undefined {
  const lower = name.toLowerCase();
  return byName.get(lower) ?? (/^canvas\.[a-z_]+\.[a-z_]+$/.test(lower) ? { ...anyCanvas, name: lower } : undefined);
}
