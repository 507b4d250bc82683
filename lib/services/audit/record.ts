import type { Transaction } from '@/lib/infra/database';
import { newId } from '@/lib/infra/new-id';
import type { Actor } from '../actor';

export interface AuditEntry {
  /** `<target type>.<what was done>`, such as `subscription.created`. */
  action: `${string}.${string}`;
  targetId?: string;
  /** The actor's clinic unless given; null for a change to the whole installation. */
  clinicId?: string | null;
  reason?: string;
  /** Flat on purpose: a whole row or request, with its secrets, cannot be passed by mistake. */
  details?: Record<string, string | number | boolean | string[] | null | undefined>;
}

export type Audited = Pick<Actor, 'type' | 'id' | 'label' | 'ip'> & { clinic?: { id: string } };

/** Call it last in the transaction of the change. */
export async function recordAudit(tx: Transaction, actor: Audited, entry: AuditEntry): Promise<void> {
  await tx.auditEntry.create({
    data: {
      id: newId(),
      clinic_id: entry.clinicId === undefined ? actor.clinic?.id : entry.clinicId,
      actor_type: actor.type,
      actor_id: actor.id,
      actor_label: actor.label,
      action: entry.action,
      target_type: entry.action.slice(0, entry.action.indexOf('.')),
      target_id: entry.targetId,
      reason: entry.reason,
      details: entry.details,
      ip: actor.ip,
    },
  });
}
