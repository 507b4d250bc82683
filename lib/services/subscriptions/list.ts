import type { PageQuery } from '@/lib/contracts/fields';
import { prisma } from '@/lib/infra/database';
import type { Actor } from '../actor';
import { containing, mapPage, type Page, paginate } from '../paging';
import { type ShownSubscription, showSubscription } from './show';

export async function listSubscriptions(
  actor: Actor,
  query: PageQuery & { status?: string; search?: string; failing?: boolean },
): Promise<Page<ShownSubscription>> {
  const like = containing(query.search);
  const where = {
    clinic_id: actor.clinic.id,
    deleted_at: null,
    status: query.status,
    ...(query.failing && { status: 'active', health: { last_error: { not: null } } }),
    OR: like ? [{ name: like }, { endpoint_url: like }] : undefined,
  };
  const page = await paginate(query, ({ after, ...order }) =>
    prisma.subscription.findMany({ where: { ...where, AND: after }, include: { health: true }, ...order }),
  );
  return mapPage(page, showSubscription);
}
