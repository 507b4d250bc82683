import type { ReactNode } from 'react';
import { getSourceExample } from '@/lib/contracts/operations/sources';
import { useRead } from '@/lib/queries/hooks';
import { CopyButton } from '../ui/copy-button';
import { Card, Code } from '../ui/layout';
import { Pending } from '../ui/notice';

const LABELS = { shell: 'Run it in a shell', sql: "Run it in the producer's database" };

export function SourceExample({ id }: { id: string }): ReactNode {
  const { data, error } = useRead(getSourceExample, { params: { id } }, { refetchInterval: false });
  return (
    <Card title="Send an example">
      <p className="text-soft">Its data is made up, but the event is real: subscribers get it, and actions run.</p>
      {data ? (
        <>
          <Code label={LABELS[data.language]}>{data.text}</Code>
          <CopyButton text={data.text} label="Copy example" />
        </>
      ) : (
        <Pending error={error} />
      )}
    </Card>
  );
}
