import type { Api } from './api';
import { Reply } from './reply';
import { healthRoutes } from './routes/health';

export const nativeApi: Api = {
  prefixes: ['/api'],
  routes: [
    // One line for each group of routes.
    ...healthRoutes,
  ],
  refuse: ({ status, code, message, extra }) => Reply.json(status, { code, detail: message, fields: extra.fields }),
};
