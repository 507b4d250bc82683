import type { ReactNode } from 'react';
import { Bar, CartesianGrid, ComposedChart, Legend, Line, Tooltip, XAxis, YAxis } from 'recharts';
import type { Parsed } from '@/lib/contracts/operation';
import type { getOverview } from '@/lib/contracts/operations/overview';

interface Props {
  series: Parsed<typeof getOverview, 'output'>['series'];
  range: string;
}

const AXIS = { tick: { fill: 'var(--color-soft)', fontSize: 11 }, tickLine: false, axisLine: false };
const TIP = { background: 'var(--color-card)', border: '1px solid var(--color-line)', borderRadius: 6 };

function Chart({ series, range, title, children }: Props & { title: string; children: ReactNode }): ReactNode {
  const time = (at: unknown): string =>
    new Date(at as string).toLocaleString([], {
      weekday: range === 'week' ? 'short' : undefined,
      hour: 'numeric',
      minute: '2-digit',
    });
  return (
    <ComposedChart responsive width="100%" height={250} data={series} aria-label={title} barCategoryGap="15%">
      <CartesianGrid vertical={false} stroke="var(--color-line)" />
      <XAxis dataKey="at" tickFormatter={time} minTickGap={48} {...AXIS} />
      <YAxis width="auto" allowDecimals={false} {...AXIS} />
      <Tooltip labelFormatter={time} contentStyle={TIP} cursor={{ stroke: 'var(--color-line)' }} />
      <Legend iconType="circle" iconSize={8} wrapperStyle={{ fontSize: 12 }} />
      {children}
    </ComposedChart>
  );
}

export function TrafficChart(props: Props): ReactNode {
  return (
    <Chart {...props} title="Attempts over time">
      <Bar dataKey="delivered" name="Delivered" stackId="all" fill="var(--color-accent)" isAnimationActive={false} />
      <Bar dataKey="failed" name="Failed" stackId="all" fill="var(--color-bad)" isAnimationActive={false} />
    </Chart>
  );
}

export function LatencyChart(props: Props): ReactNode {
  const line = { dot: { r: 1 }, strokeWidth: 1.5, isAnimationActive: false, unit: ' ms' };
  return (
    <Chart {...props} title="Time to answer, in milliseconds">
      <Line dataKey="mean_ms" name="Average (ms)" stroke="var(--color-accent)" {...line} />
      <Line dataKey="slowest_ms" name="Slowest (ms)" stroke="var(--color-soft)" {...line} />
    </Chart>
  );
}
