import type { PageQuery } from '@/lib/contracts/fields';
import { can } from '@/lib/contracts/permissions';
import { prisma } from '@/lib/infra/database';
import type { ApiKey, Prisma } from '@/lib/infra/generated/client';
import type { Actor } from '../actor';
import { type Page, paginate } from '../paging';

/** The clinic's keys, and for a superadmin those that span all clinics too. */
export function keysOf(actor: Actor): Prisma.ApiKeyWhereInput {
  return { OR: [{ clinic_id: actor.clinic.id }, ...(can(actor, 'operate') ? [{ clinic_id: null }] : [])] };
}

export function listApiKeys(actor: Actor, query: PageQuery): Promise<Page<ApiKey>> {
  return paginate(query, ({ after, ...order }) =>
    prisma.apiKey.findMany({ where: { AND: [keysOf(actor), after] }, ...order }),
  );
}
