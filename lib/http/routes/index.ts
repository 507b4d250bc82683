import type { Route } from '../route';
import { accountRoutes } from './accounts';
import { deliveryRoutes } from './deliveries';
import { eventTypeRoutes } from './event-types';
import { eventRoutes } from './events';
import { healthRoutes } from './health';
import { securityRoutes } from './security';
import { subscriptionRoutes } from './subscriptions';
import { monitoringRoutes } from './monitoring';
import { syncRoutes } from './sync-attempts';
import { inboundRoutes } from './inbound';
import { receiptRoutes } from './receipts';
import { sourceRoutes } from './sources';
import { privacyRoutes } from './privacy';

export const routes: Route[] = [
  ...healthRoutes,
  ...monitoringRoutes,
  ...eventRoutes,
  ...eventTypeRoutes,
  ...subscriptionRoutes,
  ...deliveryRoutes,
  ...syncRoutes,
  ...sourceRoutes,
  ...inboundRoutes,
  ...receiptRoutes,
  ...accountRoutes,
  ...privacyRoutes,
  ...securityRoutes,
];
