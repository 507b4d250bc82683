import type { ReactNode } from 'react';
import type { SchemaObject } from '@/lib/contracts/openapi-document';

interface Row {
  path: string;
  schema: SchemaObject;
  required: boolean;
}

const variantsOf = (schema: SchemaObject): SchemaObject[] => schema.anyOf ?? schema.oneOf ?? schema.allOf ?? [];

function typesOf(schema: SchemaObject): string[] {
  if ('const' in schema) return [JSON.stringify(schema.const)];
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value));
  if (schema.$ref) return ['object'];
  if (schema.type === 'array' && schema.items) return [`list of ${typesOf(schema.items).join(' or ') || 'anything'}`];
  return schema.type ? [schema.format ?? schema.type].flat() : [...new Set(variantsOf(schema).flatMap(typesOf))];
}

function rowsOf(schema: SchemaObject, path = ''): Row[] {
  const own = Object.entries(schema.properties ?? {}).flatMap(([name, field]) => {
    const row = {
      path: path ? `${path}.${name}` : name,
      schema: Object(field),
      required: !!schema.required?.includes(name),
    };
    return [row, ...rowsOf(row.schema, row.path)];
  });
  const items = schema.items ? rowsOf(schema.items, `${path}[]`) : [];
  return [...own, ...items, ...variantsOf(schema).flatMap((variant) => rowsOf(variant, path))];
}

function isPhi({ path, schema }: Row, rows: Row[]): boolean {
  const covers = (outer: Row): boolean => path.startsWith(`${outer.path}.`) || path.startsWith(`${outer.path}[`);
  return schema['x-phi'] !== false || rows.some((outer) => outer.schema['x-phi'] !== false && covers(outer));
}

/** Every field of a JSON Schema, nested ones by their dotted path. */
export function SchemaFields({ schema, marks }: { schema: SchemaObject; marks?: boolean }): ReactNode {
  const rows = rowsOf(schema);
  if (rows.length === 0) return <p className="text-soft">No fields are described.</p>;
  return (
    <ul className="border-line divide-line divide-y rounded-md border">
      {rows.map((row, index) => (
        <li key={index} className="px-3 py-1.5 wrap-anywhere">
          <div className="flex flex-wrap items-baseline gap-x-2">
            <code className="text-xs font-semibold">{row.path}</code>
            <span className="text-soft text-xs">
              {typesOf(row.schema).join(' or ') || 'any JSON'}
              {row.required && ' · required'}
              {'default' in row.schema && ` · ${JSON.stringify(row.schema.default)} unless given`}
            </span>
            {marks && isPhi(row, rows) && (
              <span className="bg-warn/10 text-warn ml-auto rounded-full px-2 text-xs font-medium">PHI</span>
            )}
          </div>
          {row.schema.description && <p className="text-soft">{row.schema.description}</p>}
        </li>
      ))}
    </ul>
  );
}
