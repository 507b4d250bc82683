import { members, textOf, valueAt } from '../json/raw-json';
import type { Change } from './handler';

/** The resource with one field changed and every other value byte for byte, or null when nothing would change. */
export function applyChange(resource: Buffer, { field, value }: Change, leaveOut: string[] = []): Buffer | null {
  const [path, wanted] = typeof value === 'object' ? [`${field}.reference`, value.reference] : [field, `${value}`];
  if (textOf(valueAt(resource, path)) === wanted) return null;
  const fields = members(resource)!.set(field, Buffer.from(JSON.stringify(value)));
  for (const name of leaveOut) fields.delete(name);
  return Buffer.from(`{${[...fields].map(([name, json]) => `${JSON.stringify(name)}:${json}`).join()}}`);
}
