import { type ReactNode, useState } from 'react';
import { Button } from './button';

export function CopyButton({
  text,
  label = 'Copy',
  autoFocus,
}: {
  text: string;
  label?: string;
  autoFocus?: boolean;
}): ReactNode {
  const [result, setResult] = useState<{ text: string; says: string }>();
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setResult({ text, says: 'Copied' });
    } catch {
      // Browsers give no clipboard to a page on plain HTTP.
      setResult({ text, says: 'Select it and copy by hand' });
    }
  }
  return (
    <Button autoFocus={autoFocus} aria-live="polite" onClick={copy}>
      {result?.text === text ? result.says : label}
    </Button>
  );
}
