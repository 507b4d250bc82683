import type { ReactNode } from 'react';
import type { Source } from '@/lib/contracts/source';
import { Status } from '../ui/status';
import { duration } from '../ui/time';

/** What is wrong now, if anything is. */
export function problemOf({ is_active, health }: Source): string | null {
  if (!is_active) return null;
  const refusedLast = (health.last_refused_at ?? '') > (health.last_accepted_at ?? '');
  return health.poll_error ?? (refusedLast ? health.last_refusal : null);
}

export function SourceHealth({ of: source }: { of: Source }): ReactNode {
  if (!source.is_active) return <Status of="disabled" />;
  return <Status of={problemOf(source) ? 'failing' : source.health.last_accepted_at ? 'healthy' : 'unused'} />;
}

export function lagText({ health: { backlog, poll_error }, is_active }: Source): string | null {
  if (!backlog || poll_error || !is_active) return null;
  const { waiting, lag_seconds, set_aside } = backlog;
  const lag =
    waiting > 0 ? `${duration(Math.ceil(lag_seconds))} behind, ${waiting.toLocaleString()} waiting` : 'No lag';
  return set_aside > 0 ? `${lag}; ${set_aside.toLocaleString()} set aside` : lag;
}
