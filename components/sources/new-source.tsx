'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { createSource } from '@/lib/contracts/operations/sources';
import { useChange } from '@/lib/queries/hooks';
import { Guard } from '../shell/guard';
import { Card, Code, PageHeader } from '../ui/layout';
import { ShownOnce } from '../ui/shown-once';
import type { SourceBody } from './form/draft';
import { SourceForm } from './form/source-form';

export function NewSource(): ReactNode {
  const router = useRouter();
  const { mutateAsync, data: created } = useChange(createSource);
  async function save(body: SourceBody): Promise<void> {
    const { id, secret } = await mutateAsync({ body });
    if (!secret) router.push(`/sources/${id}`);
  }
  return (
    <Guard needs="manage" what="create a source">
      <PageHeader title="New source" about="What it sends becomes events, like those that are published." />
      {created?.secret ? (
        <Card title="The sender needs this URL and secret">
          <Code label="URL">{created.url!}</Code>
          <ShownOnce label="Secret" secret={created.secret} onSaved={() => router.push(`/sources/${created.id}`)} />
        </Card>
      ) : (
        <SourceForm action="Create source" save={save} />
      )}
    </Guard>
  );
}
