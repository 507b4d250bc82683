import type { ReactNode } from 'react';

/** A cell of event type patterns, cut after two lines. */
export function EventTypeList({ of, width }: { of: string[]; width: string }): ReactNode {
  return <p className={`line-clamp-2 ${width}`}>{of.map((type) => (type === '*' ? 'All events' : type)).join(', ')}</p>;
}
