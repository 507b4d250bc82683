import { CircleAlert, CircleCheck } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { listAlerts } from '@/lib/contracts/operations/alerts';
import { listSubscriptions } from '@/lib/contracts/operations/subscriptions';
import { useCan, useRead } from '@/lib/queries/hooks';
import { Card } from '../ui/layout';
import { Pending } from '../ui/notice';

export function Attention({ deadLetters, workers }: { deadLetters: number; workers: number }): ReactNode {
  const alerts = useRead(listAlerts, { query: { open: true, limit: 5 } });
  const failing = useRead(listSubscriptions, { query: { failing: true, limit: 5 } });
  const deadHref = useCan('triage') ? '/dead-letters' : '/deliveries?status=dead_letter';
  if (!alerts.data || !failing.data) return <Pending error={alerts.error ?? failing.error} />;
  const items: (readonly [href: string, title: string, detail: string | null])[] = [
    ...(workers
      ? []
      : [
          [
            '/deliveries?status=pending',
            'No worker is running',
            'Events are kept, and go out when one starts.',
          ] as const,
        ]),
    ...alerts.data.data.map(({ title, reasons, detail }) => ['/alerts', title, reasons[0] ?? detail] as const),
    ...failing.data.data.map(
      ({ id, name, health }) => [`/subscriptions/${id}`, `${name} is failing`, health.last_error] as const,
    ),
    ...(deadLetters
      ? [
          [
            deadHref,
            `${deadLetters.toLocaleString()} dead ${deadLetters > 1 ? 'letters' : 'letter'}`,
            'Waiting for someone to retry or dismiss.',
          ] as const,
        ]
      : []),
  ];
  return (
    <Card title="Needs attention">
      {items.length === 0 && (
        <p className="flex items-center gap-2">
          <CircleCheck className="text-good size-4" /> Nothing does.
        </p>
      )}
      <ul className="grid gap-2 empty:hidden">
        {items.map(([href, title, detail], index) => (
          <li key={index} className="flex gap-2">
            <CircleAlert className="text-bad mt-0.5 size-4 shrink-0" />
            <div className="flex flex-wrap gap-x-2">
              <Link href={href} className="link">
                {title}
              </Link>{' '}
              <span className="text-soft wrap-anywhere">{detail}</span>
            </div>
          </li>
        ))}
      </ul>
    </Card>
  );
}
