import { members, textOf } from '../json/raw-json';
import type { Reading } from './profile';

/** Reads a body that wraps its data. Each part comes from the first of its fields that is there. */
export function readEnvelope(body: Buffer, names: { type: string[]; id?: string[]; data?: string[] }): Reading {
  const fields = members(body);
  const first = (choices: string[] = []): Buffer | undefined => choices.map((name) => fields?.get(name)).find(Boolean);
  return { type: textOf(first(names.type)), id: textOf(first(names.id)), data: first(names.data ?? ['data']) };
}
