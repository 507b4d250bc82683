import { can } from '@/lib/contracts/permissions';
import { prisma } from '@/lib/infra/database';
import type { Actor } from '../actor';
import { recordReveal } from '../audit/record-reveal';
import { readReply } from '../deliveries/reveal-reply';
import { dataOf, labelsOf } from './content';

// For APIs that put content in their lists. A key with the PHI grant gets it, each item under audit. A person never
// does, since people reveal one item at a time, with a reason. Tests are synthetic, and open to all.

type Item = { id: string; is_test: boolean };

export interface Disclosed {
  data: Buffer;
  tags: string[];
}

async function openTo(actor: Actor, what: 'event' | 'reply', items: Item[]): Promise<string[]> {
  const granted = actor.type === 'key' && can(actor, 'reveal');
  const open = new Map(items.filter(({ is_test }) => granted || is_test).map((item) => [item.id, item]));
  for (const { id, is_test } of open.values()) if (!is_test) await recordReveal(actor, what, id, undefined);
  return [...open.keys()];
}

/** The content that the actor may see, by event id. The events must be of the actor's clinic. */
export async function discloseEvents(
  actor: Actor,
  events: (Item & { content_removed: string | null })[],
): Promise<Map<string, Disclosed>> {
  const ids = await openTo(
    actor,
    'event',
    events.filter(({ content_removed }) => !content_removed),
  );
  const rows = await prisma.eventContent.findMany({ where: { id: { in: ids } } });
  return new Map(rows.map((row) => [row.id, { data: dataOf(row.id, row.sealed_data), tags: labelsOf(row).tags }]));
}

/** The receivers' replies that the actor may see, by attempt id. */
export async function discloseReplies(actor: Actor, attempts: Item[]): Promise<Map<string, string>> {
  const replies = new Map<string, string>();
  for (const id of await openTo(actor, 'reply', attempts)) replies.set(id, await readReply(id));
  return replies;
}
