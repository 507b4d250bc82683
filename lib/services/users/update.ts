import { ApiError } from '@/lib/contracts/api-error';
import { transaction } from '@/lib/infra/database';
import { type Actor, authoriseSuperadminAccess } from '../actor';
import { recordAudit } from '../audit/record';
import { lockUser } from './find';
import { keepOnlySingleSignOn, NO_LINK } from './link';
import { type ShownUser, showUser } from './show';

export function updateUser(
  actor: Actor,
  id: string,
  change: { role?: string; is_active?: boolean },
): Promise<ShownUser> {
  const clinic_id = actor.clinic.id;
  return transaction(async (tx) => {
    const before = showUser(await lockUser(tx, actor, id), clinic_id);
    if (id === actor.id) throw new ApiError('conflict', 'You cannot change your own access. Ask another admin.');
    const { role = before.role, is_active = before.status !== 'deactivated' } = change;
    const is_superadmin = role === 'superadmin';
    if (is_superadmin) {
      authoriseSuperadminAccess(actor);
      if (!before.is_superadmin) await keepOnlySingleSignOn(tx, before);
      // A link that an admin made must not open a superadmin's account, nor a later demotion the clinics of before.
      await tx.user.update({
        where: { id },
        data: { is_superadmin, is_active, memberships: { deleteMany: {} }, ...(!before.is_superadmin && NO_LINK) },
      });
    } else {
      await tx.user.update({ where: { id }, data: { is_superadmin, is_active: true } });
      const [member, update] = [
        { user_id: id, clinic_id },
        { role, is_active },
      ];
      await tx.membership.upsert({ where: { user_id_clinic_id: member }, create: { ...member, ...update }, update });
    }
    await recordAudit(tx, actor, {
      action: 'user.updated',
      targetId: id,
      details: { email: before.email, role, is_active },
    });
    return showUser(await lockUser(tx, actor, id), clinic_id);
  });
}
