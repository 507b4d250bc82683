import { type ReactNode, useState } from 'react';
import { Button } from './button';
import { Code } from './layout';

export function ShownOnce({ label, secret, onSaved }: { label: string; secret: string; onSaved(): void }): ReactNode {
  const [copied, setCopied] = useState(false);
  return (
    <>
      <Code label={`${label}. Save it now: it is not shown again.`}>{secret}</Code>
      <div className="flex gap-2">
        <Button autoFocus onClick={() => navigator.clipboard?.writeText(secret).then(() => setCopied(true))}>
          {copied ? 'Copied' : 'Copy'}
        </Button>
        <Button onClick={onSaved}>I have saved it</Button>
      </div>
    </>
  );
}
