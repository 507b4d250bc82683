import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { describeChain } from '@/lib/contracts/describe-chain';
import { type AuditHead, exportedHeads, verifyAudit } from '@/lib/contracts/operations/audit';
import { call } from '@/lib/queries/call';
import { Button, buttonStyle } from '../ui/button';
import { Field } from '../ui/field';
import { Notice } from '../ui/notice';

async function headsIn(file: File): Promise<{ heads: AuditHead[] }> {
  try {
    return exportedHeads.parse(JSON.parse(await file.text()));
  } catch {
    throw new Error(`${file.name} is not an exported head.`);
  }
}

export function VerifyAudit(): ReactNode {
  const [file, setFile] = useState<File>();
  const { mutate, data, error, isPending, variables } = useMutation({
    mutationFn: async (head?: File) => call(verifyAudit, { body: head ? await headsIn(head) : {} }),
  });
  return (
    <>
      <p className="text-soft">
        Each row carries a keyed hash that depends on the rows before it. This finds the first that was changed or
        removed.
      </p>
      <Field label="Exported head (optional)" hint="Also shows whether the log was put back to an earlier copy.">
        {(control) => (
          <input
            type="file"
            {...control}
            className={`${control.className} file:text-accent file:mr-3 file:cursor-pointer file:font-medium`}
            onChange={({ target }) => setFile(target.files?.[0])}
          />
        )}
      </Field>
      <Button className={buttonStyle(true)} aria-disabled={isPending} onClick={() => isPending || mutate(file)}>
        {isPending ? 'Verifying…' : 'Verify now'}
      </Button>
      <Notice>{error?.message}</Notice>
      {data?.chains.map((chain) =>
        chain.problem ? (
          <Notice key={chain.name}>{describeChain(chain)}</Notice>
        ) : (
          <p key={chain.name} role="status" className="text-good wrap-anywhere">
            {describeChain(chain)}
          </p>
        ),
      )}
      {variables && data?.chains.every(({ compared_seq }) => compared_seq === null) && (
        <Notice>Nothing was compared: the head is from another clinic, or retention has removed its row.</Notice>
      )}
    </>
  );
}
