import { parseAsString, useQueryStates } from 'nuqs';
import type { ReactNode } from 'react';
import { Button } from './button';
import { CONTROL } from './field';
import { type Choices, Options } from './inputs';

interface Filter {
  label: string;
  options?: Choices;
  isTime?: boolean;
  /** What it says while nothing is chosen. */
  any?: string;
}

export const TIME_FILTERS = { since: { label: 'From', isTime: true }, until: { label: 'To', isTime: true } };

function localTime(iso: string): string {
  const time = new Date(iso);
  return Number.isNaN(+time) ? '' : new Date(+time - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

function Control({
  options,
  isTime,
  any = 'Any',
  value,
  set,
}: Filter & { value: string; set(value: string): void }): ReactNode {
  const className = `${CONTROL} text-ink h-8 py-0 text-sm`;
  if (options) {
    return (
      <select className={className} value={value} onChange={({ target }) => set(target.value)}>
        <option value="">{any}</option>
        <Options of={options} />
      </select>
    );
  }
  if (!isTime) return <input className={className} value={value} onChange={({ target }) => set(target.value)} />;
  return (
    <input
      type="datetime-local"
      max="9999-12-31T23:59"
      className={className}
      value={localTime(value)}
      onChange={({ target }) => set(target.value && new Date(target.value).toISOString())}
    />
  );
}

/** A list's filters, kept in the URL. Never offer one whose value could name a patient. */
export function useFilters<Name extends string>(
  filters: Record<Name, Filter>,
): { query: Record<Name, string>; active: boolean; bar: ReactNode } {
  const names = Object.keys(filters) as Name[];
  const [values, set] = useQueryStates(Object.fromEntries(names.map((name) => [name, parseAsString])));
  const query = Object.fromEntries(names.map((name) => [name, values[name]?.trim() ?? ''])) as Record<Name, string>;
  const active = names.some((name) => query[name]);
  const bar = (
    <div
      role="search"
      className="grid grid-cols-2 items-end gap-2 sm:grid-cols-[repeat(auto-fill,minmax(10.5rem,1fr))]"
    >
      {names.map((name) => (
        <label key={name} className="text-soft grid grid-cols-1 gap-1 text-xs">
          {filters[name].label}
          <Control {...filters[name]} value={values[name] ?? ''} set={(value) => void set({ [name]: value || null })} />
        </label>
      ))}
      {active && <Button onClick={() => set(null)}>Clear filters</Button>}
    </div>
  );
  return { query, active, bar };
}
