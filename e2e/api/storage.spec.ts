import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from '../support/fixtures';

test('the Prisma schema and the migrations name the same columns, types and nullability', async ({ gateway }) => {
  const folder = new URL('../../prisma/schema/', import.meta.url);
  const schema = readdirSync(folder)
    .map((file) => readFileSync(new URL(file, folder), 'utf8'))
    .join('\n');
  const TYPES = {
    String: 'text',
    Int: 'int4',
    BigInt: 'int8',
    Boolean: 'bool',
    DateTime: 'timestamptz',
    Json: 'jsonb',
    Bytes: 'bytea',
  };
  const declared = [...schema.matchAll(/^model \w+ \{([\s\S]*?)@@map\("(\w+)"\)/gm)].flatMap(([, fields, table]) =>
    [...fields.matchAll(/^ {2}(\w+) +(\w+)(\[\]|\?)?(.*)/gm)]
      .filter(([, , type]) => TYPES[type])
      .map(
        ([, name, type, mark, rest]) =>
          `${table}.${name} ${mark === '[]' ? '_' : ''}${rest.includes('Uuid') ? 'uuid' : TYPES[type]} ${mark === '?' ? 'YES' : 'NO'}`,
      ),
  );
  const migrated = await gateway.sql(
    "SELECT format('%s.%s %s %s', table_name, column_name, udt_name, is_nullable) AS line FROM information_schema.columns WHERE table_schema = 'public' AND table_name <> 'migrations'",
  );
  expect(migrated.map(({ line }) => line).sort()).toEqual(declared.sort());
});
