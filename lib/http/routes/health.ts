import { getHealth } from '@/lib/contracts/operations/health';
import { checkReadiness } from '@/lib/services/installation/check-readiness';
import { route } from '../route';
import { getOverview as overviewOperation } from '@/lib/contracts/operations/overview';
import { getOverview } from '@/lib/services/overview/get';

export const healthRoutes = [
  route(overviewOperation, ({ actor, query }) => getOverview(actor, query.range)),
  route(getHealth, async () => {
    await checkReadiness();
    return { status: 'ok' as const };
  }),
];
