import type { OpenApiDocument } from '@/lib/contracts/openapi-document';
import { catalogue } from '@/lib/domain/catalogue';
import { settings } from '@/lib/infra/settings';
import type { Dialect } from '../dialect';
import { describeEventType } from './describe-event-type';
import { describeOperation } from './describe-operation';
import { Schemas } from './schemas';

const DESCRIPTION =
  'Send an API key in "Authorization: Bearer" or "X-API-Key". A caller with several clinics picks one with "X-Clinic". ' +
  'Times are RFC 3339 in UTC. The Svix, scheduling, scribe and helpline APIs work on the same subscriptions and events.';

const SECURITY_SCHEMES: Record<Dialect['keySchemes'][number], object> = {
  bearer: { type: 'http', scheme: 'bearer' },
  apiKey: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
  authorizationApiKey: { type: 'apiKey', in: 'header', name: 'Authorization', description: 'As "X-API-Key <key>"' },
};

/** It is public, so it holds the built-in event types and no clinic's own. */
export function openApiDocument(dialects: Dialect[]): OpenApiDocument {
  const schemas = new Schemas();
  const groups = new Map<string, Set<string>>();
  function fileUnder(group: string, tag: string): string {
    groups.set(group, (groups.get(group) ?? new Set<string>()).add(tag));
    return tag;
  }

  const paths: OpenApiDocument['paths'] = {};
  for (const dialect of dialects) {
    for (const { operation } of dialect.routes) {
      const tag = fileUnder(
        dialect.title,
        dialect === dialects[0] ? operation.tag : `${dialect.title}: ${operation.tag}`,
      );
      (paths[operation.path] ??= {})[operation.method.toLowerCase()] = describeOperation(
        dialect,
        operation,
        tag,
        schemas,
      );
    }
  }
  const webhooks = catalogue.map((type) => {
    const post = describeEventType(type, fileUnder('Events that are sent', `Events: ${type.group}`));
    return [type.name, { post }] as const;
  });
  const tagGroups = [...groups].map(([name, tags]) => ({ name, tags: [...tags] }));
  return {
    openapi: '3.1.0',
    info: { title: 'Carehook', version: '1', description: DESCRIPTION },
    servers: [{ url: settings().CAREHOOK_URL }],
    tags: tagGroups.flatMap(({ tags }) => tags.map((name) => ({ name }))),
    'x-tagGroups': tagGroups,
    paths,
    webhooks: Object.fromEntries(webhooks),
    components: { schemas: schemas.components, securitySchemes: SECURITY_SCHEMES },
  };
}
