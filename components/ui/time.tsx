import { type ReactNode, useEffect, useState } from 'react';

export function Time({ at }: { at: string | null }): ReactNode {
  if (!at) return '–';
  const time = new Date(at);
  const year = time.getFullYear() === new Date().getFullYear() ? undefined : 'numeric';
  return (
    <time dateTime={at} title={at} className="whitespace-nowrap tabular-nums">
      {time.toLocaleString([], {
        year,
        month: 'short',
        day: 'numeric',
        hour: 'numeric',
        minute: '2-digit',
        second: '2-digit',
      })}
    </time>
  );
}

const UNITS = [
  ['d', 86_400],
  ['h', 3600],
  ['min', 60],
  ['s', 1],
] as const;

/** The two largest units, such as "9 min 58 s". */
export function duration(seconds: number): string {
  const first = UNITS.findIndex(([, size]) => seconds >= size);
  if (first < 0) return `${Math.round(seconds * 10) / 10} s`;
  let left = seconds;
  const parts = UNITS.slice(first, first + 2).map(([unit, size]) => {
    const count = Math.floor(left / size);
    left -= count * size;
    return count > 0 && `${count} ${unit}`;
  });
  return parts.filter(Boolean).join(' ');
}

/** The time since or until `at`, which keeps counting. */
export function Span({ at }: { at: string }): ReactNode {
  const [now, setNow] = useState(() => Date.now());
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return (
    <time dateTime={at} title={at} className="whitespace-nowrap tabular-nums">
      {duration(Math.round(Math.abs(Date.parse(at) - now) / 1000))}
    </time>
  );
}
