import type { PageQuery } from '@/lib/contracts/fields';
import { can } from '@/lib/contracts/permissions';
import { prisma } from '@/lib/infra/database';
import type { User } from '@/lib/infra/generated/client';
import type { Actor } from '../actor';
import { mapPage, type Page, paginate } from '../paging';

export type ShownUser = User & { role: string };

/** The clinic's users, and for a superadmin the superadmins too. */
export async function listUsers(actor: Actor, query: PageQuery): Promise<Page<ShownUser>> {
  const here = { clinic_id: actor.clinic.id };
  const OR = [{ memberships: { some: here } }, ...(can(actor, 'operate') ? [{ is_superadmin: true }] : [])];
  const page = await paginate(query, ({ after, ...order }) =>
    prisma.user.findMany({ where: { OR, AND: after }, include: { memberships: { where: here } }, ...order }),
  );
  return mapPage(page, (user) => ({ ...user, role: user.memberships[0]?.role ?? 'superadmin' }));
}
