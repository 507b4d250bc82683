import { expect, test } from 'vitest';
import { catalogue, jsonSchemaOf } from '../catalogue';
import { checkSchema, compileSchema } from './compile-schema';
import { flattenSchema } from './flatten-schema';

const read = (schema: Record<string, unknown>) => checkSchema(flattenSchema(schema));

test('a pattern that would backtrack for ever, and a long list of unique items, are checked to the end', () => {
  expect(read({ pattern: '^(a+)+$' })(`${'a'.repeat(5000)}!`)).toBe('data is not in the expected format');
  const items = Array.from({ length: 30_000 }, (_, n) => ({ n, m: 1 }));
  expect(read({ uniqueItems: true })(items)).toBeNull();
  expect(read({ uniqueItems: true })([...items, { m: 1, n: 7 }])).toBe('data must not have duplicate items');
});

test('two patterns in one schema are kept apart', () => {
  const check = read({ properties: { a: { pattern: '^\\d+$' }, b: { pattern: '^\\p{L}+$' } } });
  expect(check({ a: '1', b: 'é' })).toBeNull();
  expect(check({ a: '1', b: '1' })).toMatch(/^data.b/);
});

test('references are written out, unless they are outside, circular or explosive', () => {
  const draft7 = { definitions: { id: { type: 'integer' } }, items: [{ $ref: '#/definitions/id', 'x-phi': false }] };
  expect(flattenSchema(draft7)).toEqual({ prefixItems: [{ type: 'integer', 'x-phi': false }] });
  expect(() => read({ $ref: 'other.json' })).toThrow('Nothing is fetched');
  expect(() => read({ properties: { next: { $ref: '#' } } })).toThrow('itself');
  const twice = (n: number) => ({ allOf: [{ $ref: `#/$defs/${n + 1}` }, { $ref: `#/$defs/${n + 1}` }] });
  const $defs = { ...Array.from({ length: 40 }, (_, n) => twice(n)), 40: {} };
  expect(() => read({ $defs, $ref: '#/$defs/0' })).toThrow('at most 2000 parts');
  expect(() => read({ type: 'text' })).toThrow('#/type');
  expect(() => read({ 'x-phi': 'no' })).toThrow('x-phi');
});

test('a reason quotes neither a value nor a key of the data', () => {
  const check = read({ properties: { ages: { additionalProperties: { type: 'integer' } } } });
  expect(check({ ages: { 'Asha Rao': 'seven' } })).toBe('data.ages.* must be integer');
});

test('each built-in example fits the JSON Schema of its type', () => {
  for (const type of catalogue) {
    expect(compileSchema(jsonSchemaOf(type), true)(type.example), type.name).toBeNull();
  }
});
