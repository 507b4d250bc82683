import type { ReactNode } from 'react';

const [GOOD, WARN, BAD, PLAIN] = [
  'bg-good/10 text-good',
  'bg-warn/10 text-warn',
  'bg-bad/10 text-bad',
  'bg-soft/10 text-soft',
];

export const STATUSES = {
  active: ['Active', GOOD],
  paused: ['Paused', WARN],
  disabled: ['Disabled', PLAIN],
  pending: ['Waiting', PLAIN],
  failed: ['Will retry', WARN],
  success: ['Delivered', GOOD],
  dead_letter: ['Dead letter', BAD],
  cancelled: ['Cancelled', PLAIN],
  open: ['Open', BAD],
  resolved: ['Resolved', GOOD],
  error: ['Failed', BAD],
} as const;

export function Status({ of }: { of: keyof typeof STATUSES }): ReactNode {
  const [label, tone] = STATUSES[of];
  return <span className={`rounded-full px-2 py-0.5 text-xs font-medium whitespace-nowrap ${tone}`}>{label}</span>;
}
