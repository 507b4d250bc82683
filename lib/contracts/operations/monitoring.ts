import { operation } from '../operation';
import { getHealth } from './health';

export const getLiveness = operation({
  ...getHealth,
  path: '/api/v1/health/live',
  summary: 'Answer 200 while the process runs, whatever the state of the database',
});

export const getReadiness = operation({
  ...getHealth,
  path: '/api/v1/health/ready',
  summary: 'Answer 200 when the database takes writes',
});

export const getMetrics = operation({
  method: 'GET',
  path: '/api/v1/metrics',
  tag: getHealth.tag,
  summary: 'Prometheus metrics of the clinic, or for a superadmin of the whole installation',
  permission: 'read',
  produces: 'text/plain',
  status: 200,
});
