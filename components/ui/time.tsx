import type { ReactNode } from 'react';

export function Time({ at }: { at: string | null }): ReactNode {
  if (!at) return '–';
  return (
    <time dateTime={at} className="tabular-nums">
      {new Date(at).toLocaleString([], { dateStyle: 'medium', timeStyle: 'medium' })}
    </time>
  );
}
