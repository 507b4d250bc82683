import type { PageQuery } from '@/lib/contracts/fields';
import { prisma } from '@/lib/infra/database';
import type { ApiKey } from '@/lib/infra/generated/client';
import { type Actor, ownRows } from '../actor';
import { type Page, paginate } from '../paging';

export function listApiKeys(actor: Actor, query: PageQuery): Promise<Page<ApiKey>> {
  return paginate(query, ({ after, ...order }) =>
    prisma.apiKey.findMany({ where: { AND: [ownRows(actor), after] }, ...order }),
  );
}
