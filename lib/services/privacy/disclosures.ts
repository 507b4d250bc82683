import type { PageQuery } from '@/lib/contracts/fields';
import type { Parsed } from '@/lib/contracts/operation';
import type { exportDisclosures } from '@/lib/contracts/operations/privacy';
import { prisma } from '@/lib/infra/database';
import type { Disclosure } from '@/lib/infra/generated/client';
import { lookupHash } from '@/lib/infra/keyed-hash';
import type { Actor } from '../actor';
import { recordReveal } from '../audit/record-reveal';
import { createdWithin, type Page, paginate } from '../paging';

/** Audits the look at one patient's report, and returns what pages through it. */
export async function openDisclosures(
  actor: Actor,
  input: Parsed<typeof exportDisclosures, 'body'>,
): Promise<(page: PageQuery) => Promise<Page<Disclosure>>> {
  const subject_hash = lookupHash('subject', actor.clinic.id, input.subject);
  await recordReveal(actor, 'disclosures', subject_hash, input.reason);
  const where = { clinic_id: actor.clinic.id, subject_hash, ...createdWithin(input) };
  return (page) =>
    paginate(page, ({ after, ...order }) => prisma.disclosure.findMany({ where: { ...where, AND: after }, ...order }));
}
