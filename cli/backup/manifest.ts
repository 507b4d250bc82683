import { z } from 'zod';

/** A backup is a tar file of this manifest, one gzipped COPY stream for each table and, on request, the key. */
export const manifestSchema = z.object({
  format: z.literal(1),
  taken_at: z.iso.datetime(),
  migrations: z.array(z.string()),
  tables: z.array(z.object({ name: z.string().regex(/^\w+$/), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
  jobs: z.array(z.object({ task: z.string(), payload: z.string(), run_at: z.string(), key: z.string().nullable() })),
});

export type Manifest = z.output<typeof manifestSchema>;
export type Table = Manifest['tables'][number];

export const MANIFEST = 'manifest.json';
export const KEY = 'encryption.key';

export function fileOf({ name }: Table): string {
  return `${name}.copy.gz`;
}
