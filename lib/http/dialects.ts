import { helpline } from './compat/helpline/dialect';
import { scheduling } from './compat/scheduling/dialect';
import { scribe } from './compat/scribe/dialect';
import type { Dialect } from './dialect';
import { nativeErrors } from './native-errors';
import { routes } from './routes';
import { svix } from './compat/svix/dialect';

export const native: Dialect = {
  title: 'Carehook',
  paths: /^\/api\/v1\//,
  keySchemes: ['bearer', 'apiKey'],
  routes,
  ...nativeErrors,
};

/** A path belongs to the first that claims it. */
export const dialects: Dialect[] = [svix, scheduling, scribe, helpline, native];
