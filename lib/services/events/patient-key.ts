import { textOf, valueAt } from '@/lib/domain/json/raw-json';
import { patientKeyOf } from '@/lib/domain/schemes/fhir-resource';

/** The patient whom an event's data is about, by the FHIR resource that it holds or else by the catalogue's path. */
export function patientKeyIn(type: string, path: string | null | undefined, data: Buffer): string | null {
  const resource = /^canvas\./i.test(type) ? valueAt(data, 'resource') : /^fhir\./i.test(type) && data;
  return (resource && patientKeyOf(resource)) || (path && textOf(valueAt(data, path))) || null;
}
