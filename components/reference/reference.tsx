'use client';

import Link from 'next/link';
import type { ReactNode } from 'react';
import type { OpenApiDocument } from '@/lib/contracts/openapi-document';
import { getOpenApi } from '@/lib/contracts/operations/openapi';
import { useRead } from '@/lib/queries/hooks';
import { buttonStyle } from '../ui/button';
import { useFilters } from '../ui/filters';
import { PageHeader } from '../ui/layout';
import { Pending } from '../ui/notice';
import { Entry, type Listed } from './entry';

interface Group {
  name: string;
  sections: { id: string; title: string; entries: Listed[] }[];
}

function groupsOf(document: OpenApiDocument, search: string): Group[] {
  const listed: Listed[] = [
    ...Object.entries(document.paths).flatMap(([name, methods]) =>
      Object.entries(methods).map(([method, operation]) => ({ kind: method.toUpperCase(), name, operation })),
    ),
    ...Object.entries(document.webhooks).map(([name, { post }]) => ({ kind: 'EVENT', name, operation: post })),
  ].filter(({ kind, name, operation }) =>
    `${kind} ${name} ${operation.summary}`.toLowerCase().includes(search.toLowerCase()),
  );
  const sectionOf = (tag: string): Group['sections'][number] => ({
    id: tag.toLowerCase().replace(/\W+/g, '-'),
    title: tag.split(': ').at(-1)!,
    entries: listed.filter(({ operation }) => operation.tags.includes(tag)),
  });
  return document['x-tagGroups']
    .map(({ name, tags }) => ({ name, sections: tags.map(sectionOf).filter(({ entries }) => entries.length > 0) }))
    .filter(({ sections }) => sections.length > 0);
}

function Contents({ groups }: { groups: Group[] }): ReactNode {
  return (
    <nav aria-label="Contents" className="sticky top-0 max-h-screen self-start overflow-y-auto py-6 max-lg:hidden">
      {groups.map(({ name, sections }) => (
        <div key={name} className="mb-4">
          <p className="font-semibold">{name}</p>
          {sections.map(({ id, title }) => (
            <a key={id} href={`#${id}`} className="text-soft hover:text-accent block py-0.5">
              {title}
            </a>
          ))}
        </div>
      ))}
    </nav>
  );
}

/** Public, and drawn from the OpenAPI document with nothing from any other host. */
export function Reference(): ReactNode {
  const { data, error } = useRead(getOpenApi, {}, { refetchInterval: false });
  const document = data as OpenApiDocument | undefined;
  const { query, bar } = useFilters({ search: { label: 'Search' } });
  const groups = document ? groupsOf(document, query.search) : [];
  return (
    <div className="mx-auto grid max-w-6xl grid-cols-1 gap-8 px-4 lg:grid-cols-[13rem_minmax(0,1fr)]">
      <Contents groups={groups} />
      <main className="flex flex-col gap-4 py-6">
        <PageHeader title="Carehook API reference">
          <a href={getOpenApi.path} className={buttonStyle()}>
            openapi.json
          </a>
          <Link href="/" prefetch={false} className={buttonStyle()}>
            Dashboard
          </Link>
        </PageHeader>
        {document ? <p className="text-soft">{document.info.description}</p> : <Pending error={error} />}
        {bar}
        {document && groups.length === 0 && <p className="text-soft">Nothing matches this search.</p>}
        {groups.map(({ name, sections }) => (
          <section key={name} className="grid grid-cols-1 gap-4">
            <h2 className="mt-4 text-lg font-semibold">{name}</h2>
            {sections.map(({ id, title, entries }) => (
              <div key={id} id={id}>
                <h3 className="mb-2 font-semibold">{title}</h3>
                <div className="border-line divide-line bg-card divide-y overflow-hidden rounded-lg border">
                  {entries.map((entry) => (
                    <Entry key={entry.operation.operationId} {...entry} components={document!.components.schemas} />
                  ))}
                </div>
              </div>
            ))}
          </section>
        ))}
      </main>
    </div>
  );
}
