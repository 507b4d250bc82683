import type { Route } from './route';

/** The route, and the same without `/api/v1`, which is where clients of the Canvas bridge look for it. */
export function alsoAtRoot(route: Route): Route[] {
  return [route, { ...route, operation: { ...route.operation, path: route.operation.path.replace('/api/v1', '') } }];
}
