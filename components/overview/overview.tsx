'use client';

import { useQueryState } from 'nuqs';
import type { ReactNode } from 'react';
import { COUNT_CAP, getOverview } from '@/lib/contracts/operations/overview';
import { useRead } from '@/lib/queries/hooks';
import { Button } from '../ui/button';
import { Card, PageHeader } from '../ui/layout';
import { Notice, Pending } from '../ui/notice';
import { Span } from '../ui/time';
import { Attention } from './attention';

import { FirstSteps } from './first-steps';
import dynamic from 'next/dynamic';

// The chart library is larger than the rest of the page, which need not wait for it.
const TrafficChart = dynamic(async () => (await import('./charts')).TrafficChart);
const LatencyChart = dynamic(async () => (await import('./charts')).LatencyChart);

const RANGES = { hour: 'Hour', day: '24 hours', week: '7 days' };

function Figure({ label, value, children }: { label: string; value: string; children: ReactNode }): ReactNode {
  return (
    <div className="bg-card p-4 max-lg:last:col-span-2">
      <dt className="text-soft text-xs">{label}</dt>
      <dd className="mt-1 text-2xl font-semibold tracking-tight tabular-nums">{value}</dd>
      <dd className="text-soft mt-1 text-xs">{children}</dd>
    </div>
  );
}

export function Overview(): ReactNode {
  const [range, setRange] = useQueryState('range', { defaultValue: 'day' });
  const { data, error } = useRead(getOverview, { query: { range } });
  const attempts = data ? data.delivered + data.failed : 0;
  return (
    <>
      <PageHeader title="Overview" about="How this clinic's events are getting through.">
        {Object.entries(RANGES).map(([value, label]) => (
          <Button key={value} aria-pressed={value === range} onClick={() => setRange(value)}>
            {label}
          </Button>
        ))}
      </PageHeader>
      {!data ? (
        <Pending error={error} />
      ) : (
        <>
          <Notice>{error?.message}</Notice>
          {!(data.first_steps.subscribed && data.first_steps.published) && <FirstSteps done={data.first_steps} />}
          <dl className="border-line bg-line grid grid-cols-2 gap-px overflow-hidden rounded-lg border lg:grid-cols-5">
            <Figure label="Delivered" value={data.delivered.toLocaleString()}>
              {data.failed.toLocaleString()} attempts failed
            </Figure>
            <Figure
              label="Success rate"
              value={attempts ? `${Math.floor((data.delivered / attempts) * 1000) / 10}%` : '–'}
            >
              of {attempts.toLocaleString()} attempts
            </Figure>
            <Figure label="Time to answer" value={attempts ? `${data.mean_ms} ms` : '–'}>
              {attempts ? `on average; ${data.slowest_ms} ms at worst` : 'on average'}
            </Figure>
            <Figure label="Waiting" value={`${data.backlog.toLocaleString()}${data.backlog >= COUNT_CAP ? '+' : ''}`}>
              {data.oldest_waiting_at ? (
                <>
                  the oldest for <Span at={data.oldest_waiting_at} />
                </>
              ) : (
                'no backlog'
              )}
            </Figure>
            <Figure label="Workers" value={String(data.workers)}>
              {data.workers ? 'running' : 'nothing is being sent'}
            </Figure>
          </dl>
          <Attention deadLetters={data.dead_letters} workers={data.workers} />
          {attempts > 0 && (
            <div className="grid grid-cols-1 gap-5 lg:grid-cols-[3fr_2fr]">
              <Card title="Attempts">
                <TrafficChart series={data.series} range={range} />
              </Card>
              <Card title="Time to answer">
                <LatencyChart series={data.series} range={range} />
              </Card>
            </div>
          )}
        </>
      )}
    </>
  );
}
