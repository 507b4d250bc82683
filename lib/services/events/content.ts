import { unseal, unsealJson } from '@/lib/infra/encryption';
import type { EventContent } from '@/lib/infra/generated/client';

export interface Labels {
  subject: string | null;
  tags: string[];
}

export function dataOf(eventId: string, sealed: Uint8Array): Buffer {
  return unseal('event_contents.sealed_data', eventId, sealed);
}

export function labelsOf({ id, sealed_labels }: EventContent): Labels {
  return sealed_labels ? unsealJson('event_contents.sealed_labels', id, sealed_labels) : { subject: null, tags: [] };
}
