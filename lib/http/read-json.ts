import { invalid } from '@/lib/contracts/api-error';
import { decodeText } from '@/lib/domain/json/decode-text';
import { JsonError } from '@/lib/domain/json/json-error';
import { checkJson } from '@/lib/domain/json/raw-json';
import type { ApiRequest } from './api-request';

const EMPTY_OBJECT = Buffer.from('{}');

/** The body as checked UTF-8 JSON text, whatever encoding it came in. No body reads as `{}`. */
export async function readJson(request: ApiRequest, limit: number, envelopeDepth?: number): Promise<Buffer> {
  const bytes = await request.bytes(limit);
  if (bytes.length === 0) return EMPTY_OBJECT;
  try {
    return checkJson(decodeText(bytes, request.header('content-type')), envelopeDepth);
  } catch (error) {
    throw error instanceof JsonError ? invalid('', error.message) : error;
  }
}
