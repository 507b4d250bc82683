import { findEventType } from '@/lib/domain/catalogue';
import type { Message } from '@/lib/domain/profiles/profile';
import type { Clinic } from '@/lib/infra/generated/client';
import { newId } from '@/lib/infra/new-id';

const GREETING = Buffer.from('{"message":"This is a test event from Carehook."}');

/** A synthetic event, for tests and previews. */
export async function sampleMessage(
  _clinic: Clinic,
  subscriptionId: string,
  typed = 'webhook.test',
  data: Buffer = GREETING,
): Promise<Message> {
  const id = newId();
  const type = findEventType(typed)?.name ?? typed;
  return { id, eventId: id, deliveryId: newId(), subscriptionId, type, timestamp: new Date(), data };
}
