import { ApiError, notFound } from '@/lib/contracts/api-error';
import type { Role } from '@/lib/contracts/permissions';
import { prisma } from '@/lib/infra/database';
import type { Actor } from '../actor';
import { findClinic } from '../clinics/find';

export const IDLE_MS = 15 * 60 * 1000;

export const WITH_ACCESS = {
  is_active: true,
  OR: [{ is_superadmin: true }, { memberships: { some: { is_active: true } } }],
};

/** Reads the sign-in, the user and the role on every request, so that a change to any holds from the next one. */
export async function authenticateSignIn(
  id: string,
  wantedClinic: string | undefined,
  isActivity: boolean,
): Promise<Actor> {
  const user = await prisma.user.findFirst({
    where: { ...WITH_ACCESS, sign_ins: { some: { id, active_at: { gt: new Date(Date.now() - IDLE_MS) } } } },
    include: { memberships: { where: { is_active: true }, include: { clinic: true }, orderBy: { clinic_id: 'asc' } } },
  });
  if (!user) throw new ApiError('unauthenticated', 'You have been signed out. Sign in again.');
  if (isActivity) await prisma.signIn.updateMany({ where: { id }, data: { active_at: new Date() } });

  const clinic = await findClinic(wantedClinic);
  const person = { type: 'user', id: user.id, label: user.email, signInId: id } as const;
  if (clinic && user.is_superadmin) return { ...person, role: 'superadmin', clinic };
  const named = user.memberships.find(({ clinic_id }) => clinic_id === clinic?.id);
  const membership = named ?? (wantedClinic ? undefined : user.memberships[0]);
  if (!membership) throw notFound('clinic');
  return { ...person, role: membership.role as Role, clinic: membership.clinic };
}
