import { invalid } from '@/lib/contracts/api-error';
import { JsonError } from './json-error';
import { checkJson } from './raw-json';

/** `checkJson` for a field that holds JSON as text. A fault is the 422 that names the field. */
export function checkJsonField(path: string, text: string): Buffer {
  try {
    return checkJson(Buffer.from(text));
  } catch (error) {
    throw error instanceof JsonError ? invalid(path, error.message) : error;
  }
}
