import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Operation } from '@/lib/contracts/operation';
import { download, type Input } from '@/lib/queries/call';
import { Button } from './button';
import { Notice } from './notice';

export function ExportButton<Op extends Operation>({
  operation,
  input,
  file,
  label = 'Export CSV',
}: {
  operation: Op;
  input: Input<Op>;
  file: string;
  label?: string;
}): ReactNode {
  const { mutate, error, isPending } = useMutation({ mutationFn: () => download(operation, input, file) });
  return (
    <>
      <Button aria-disabled={isPending} onClick={() => isPending || mutate()}>
        {isPending ? 'Exporting…' : label}
      </Button>
      <Notice>{error?.message}</Notice>
    </>
  );
}
