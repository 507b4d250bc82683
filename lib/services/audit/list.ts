import type { Parsed } from '@/lib/contracts/operation';
import type { listAudit as operation } from '@/lib/contracts/operations/audit';
import { can } from '@/lib/contracts/permissions';
import { prisma } from '@/lib/infra/database';
import type { AuditEntry } from '@/lib/infra/generated/client';
import type { Actor } from '../actor';
import { createdWithin, type Page, paginate } from '../paging';

/** The clinic's rows, and for a superadmin those about the whole installation too. */
export function listAudit(actor: Actor, query: Parsed<typeof operation, 'query'>): Promise<Page<AuditEntry>> {
  const OR = [{ clinic_id: actor.clinic.id }, ...(can(actor, 'operate') ? [{ clinic_id: null }] : [])];
  const where = { OR, action: query.action, target_id: query.target_id, ...createdWithin(query) };
  return paginate(query, ({ after, ...order }) =>
    prisma.auditEntry.findMany({ where: { AND: [where, after] }, ...order }),
  );
}
