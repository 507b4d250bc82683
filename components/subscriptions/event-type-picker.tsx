import type { ReactNode } from 'react';
import type { UseFormRegisterReturn } from 'react-hook-form';
import { listEventTypes } from '@/lib/contracts/operations/event-types';
import { useRead } from '@/lib/queries/hooks';
import { Pending } from '../ui/notice';

export function EventTypePicker({ field, error }: { field: UseFormRegisterReturn; error?: string }): ReactNode {
  const catalogue = useRead(listEventTypes);
  const types = catalogue.data?.data;
  if (!types) return <Pending error={catalogue.error} />;
  const box = (value: string, label = value): ReactNode => (
    <label key={value} className="flex min-h-6 items-center gap-2 wrap-anywhere">
      <input type="checkbox" value={value} className="accent-accent size-4 shrink-0" {...field} />
      {label}
    </label>
  );
  return (
    <fieldset className="grid gap-1">
      <legend className="mb-1 font-medium">Event types</legend>
      {box('*', 'All events')}
      {[...new Set(types.map(({ group }) => group))].map((group) => (
        <details key={group} className="border-line rounded-md border px-3 py-1.5">
          <summary className="cursor-pointer">{group}</summary>
          <div className="mt-2 grid gap-x-4 sm:grid-cols-2">
            {types.filter((type) => type.group === group).map(({ name }) => box(name))}
          </div>
        </details>
      ))}
      <p aria-live="polite" className="text-bad text-xs">
        {error}
      </p>
    </fieldset>
  );
}
