import type { PageQuery } from '@/lib/contracts/fields';
import { can } from '@/lib/contracts/permissions';
import { notFound } from '@/lib/contracts/api-error';
import { prisma, type Transaction } from '@/lib/infra/database';
import type { Membership, Prisma, User } from '@/lib/infra/generated/client';
import type { Actor } from '../actor';
import { mapPage, type Page, paginate } from '../paging';

export type ShownUser = User & { role: string; status: string };
export type UserRow = User & { memberships: Membership[] };

export function showUser(user: UserRow, clinicId: string): ShownUser {
  const here = user.is_superadmin
    ? { ...user, role: 'superadmin' }
    : user.memberships.find(({ clinic_id }) => clinic_id === clinicId)!;
  const status = user.password_hash || !user.link_hash ? 'active' : 'invited';
  return { ...user, role: here.role, status: here.is_active ? status : 'deactivated' };
}

/** The clinic's users, and for a superadmin the superadmins too. */
function usersOf(actor: Actor): Prisma.UserWhereInput {
  const members = { is_superadmin: false, memberships: { some: { clinic_id: actor.clinic.id } } };
  return { OR: [members, ...(can(actor, 'operate') ? [{ is_superadmin: true }] : [])] };
}

export async function listUsers(actor: Actor, query: PageQuery): Promise<Page<ShownUser>> {
  const page = await paginate(query, ({ after, ...order }) =>
    prisma.user.findMany({ where: { AND: [usersOf(actor), after] }, include: { memberships: true }, ...order }),
  );
  return mapPage(page, (user) => showUser(user, actor.clinic.id));
}

export async function lockUser(tx: Transaction, actor: Actor, id: string): Promise<UserRow> {
  await tx.$executeRaw`SELECT FROM users WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
  const user = await tx.user.findFirst({ where: { id, ...usersOf(actor) }, include: { memberships: true } });
  if (!user) throw notFound('user');
  return user;
}
