import type { Membership, User } from '@/lib/infra/generated/client';

export type ShownUser = User & { role: string; status: string };

export type UserRow = User & { memberships: Membership[] };

export function showUser(user: UserRow, clinicId: string): ShownUser {
  const here = user.is_superadmin
    ? { ...user, role: 'superadmin' }
    : user.memberships.find(({ clinic_id }) => clinic_id === clinicId)!;
  const status = user.password_hash || !user.link_hash ? 'active' : 'invited';
  return { ...user, role: here.role, status: here.is_active ? status : 'deactivated' };
}
