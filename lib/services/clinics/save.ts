import { ApiError, notFound } from '@/lib/contracts/api-error';
import { transaction } from '@/lib/infra/database';
import { isUniqueViolation } from '@/lib/infra/database-errors';
import type { Clinic } from '@/lib/infra/generated/client';
import { newId } from '@/lib/infra/new-id';
import type { Actor } from '../actor';
import { recordAudit } from '../audit/record';

type ClinicInput = { name: string; uid: string; default_profile?: string };

function refuseTakenUid(error: unknown): never {
  throw isUniqueViolation(error) ? new ApiError('conflict', 'Another clinic has this uid.') : error;
}

export function createClinic(actor: Actor, input: ClinicInput): Promise<Clinic> {
  return transaction(async (tx) => {
    const clinic = await tx.clinic.create({ data: { ...input, id: newId() } });
    await recordAudit(tx, actor, {
      action: 'clinic.created',
      targetId: clinic.id,
      clinicId: clinic.id,
      details: input,
    });
    return clinic;
  }).catch(refuseTakenUid);
}

export function updateClinic(actor: Actor, id: string, input: Partial<ClinicInput>): Promise<Clinic> {
  return transaction(async (tx) => {
    const [clinic] = await tx.clinic.updateManyAndReturn({ where: { id }, data: { ...input, updated_at: new Date() } });
    if (!clinic) throw notFound('clinic');
    await recordAudit(tx, actor, { action: 'clinic.updated', targetId: id, clinicId: id, details: input });
    return clinic;
  }).catch(refuseTakenUid);
}
