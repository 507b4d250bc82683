import type { Route } from '../route';
import { accountRoutes } from './accounts';
import { deliveryRoutes } from './deliveries';
import { eventRoutes } from './events';
import { healthRoutes } from './health';
import { subscriptionRoutes } from './subscriptions';

export const routes: Route[] = [
  ...healthRoutes,
  ...eventRoutes,
  ...subscriptionRoutes,
  ...deliveryRoutes,
  ...accountRoutes,
];
