import type { ReactNode } from 'react';
import { Button } from './button';
import { CopyButton } from './copy-button';
import { Code } from './layout';

export function ShownOnce({ label, secret, onSaved }: { label: string; secret: string; onSaved(): void }): ReactNode {
  return (
    <>
      <Code label={`${label}. Save it now: it is not shown again.`}>{secret}</Code>
      <div className="flex gap-2">
        <CopyButton autoFocus text={secret} />
        <Button onClick={onSaved}>I have saved it</Button>
      </div>
    </>
  );
}
