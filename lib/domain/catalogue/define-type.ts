import { z } from 'zod';

export type DataSchema<Shape extends z.ZodRawShape = z.ZodRawShape> = z.ZodObject<Shape, z.core.$loose>;

export interface TypeDefinition<Shape extends z.ZodRawShape = z.ZodRawShape> {
  description: string;
  /** Where the patient key is in the data. */
  subject_path: string | null;
  /** Extra fields fit it, and count as PHI. */
  schema: DataSchema<Shape>;
  /** Synthetic data that fits the schema. */
  example: Record<string, unknown>;
}

export function defineType<Shape extends z.ZodRawShape>(
  description: string,
  subject_path: string | null,
  fields: Shape,
  example: z.input<DataSchema<NoInfer<Shape>>>,
): TypeDefinition<Shape> {
  return { description, subject_path, schema: z.looseObject(fields), example };
}
