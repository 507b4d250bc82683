import { type PhiLevel, redact } from '@/lib/domain/privacy/redact';
import type { Message } from '@/lib/domain/profiles/profile';
import type { Catalogue } from '../event-types/catalogue';

/** The message as a subscription of this level gets it. Without a catalogue, no field is known to be safe. */
export function minimise(message: Message, level: PhiLevel, catalogue: Catalogue | undefined): Message {
  if (level.phi === 'full') return message;
  return { ...message, rawType: null, data: redact(message.data, catalogue?.find(message.type)?.schema, level) };
}
