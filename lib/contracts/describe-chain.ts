import type { ChainVerdict } from './operations/audit';

/** A verdict in one line, for the command and the audit page. */
export function describeChain({ name, rows, purged, compared_seq, problem }: ChainVerdict): string {
  if (problem) return `${name}: ${problem.detail}`;
  const notes = [
    `${rows} ${rows === 1 ? 'row' : 'rows'} intact`,
    purged > 0 && `${purged} removed by retention`,
    compared_seq && `row ${compared_seq} matches the exported head`,
  ];
  return `${name}: ${notes.filter(Boolean).join(', ')}.`;
}
