import type { z } from 'zod';

// The marks travel in the JSON Schema, so that a clinic's own types can carry the same ones.

/** A field that identifies or describes a patient. On an object or a list, the mark covers all that is inside. */
export function phi<Field extends z.ZodType>(field: Field, description: string): Field {
  return field.meta({ description, 'x-phi': true });
}

/** A field that says nothing about a patient. The fields of an object still have marks of their own. */
export function plain<Field extends z.ZodType>(field: Field, description: string): Field {
  return field.meta({ description, 'x-phi': false });
}

/** An opaque id, with which a receiver can fetch the record from its source. A patient key is PHI, and never this. */
export function recordId<Field extends z.ZodType>(field: Field, description: string): Field {
  return field.meta({ description, 'x-phi': false, 'x-record-id': true });
}
