import { getHealth } from '@/lib/contracts/operations/health';
import { checkReadiness } from '@/lib/services/installation/check-readiness';
import { route } from '../route';

export const healthRoutes = [
  route(getHealth, async () => {
    await checkReadiness();
    return { status: 'ok' as const };
  }),
];
