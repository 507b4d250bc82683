import type { ReactNode } from 'react';
import { useController } from 'react-hook-form';
import { listEventTypes } from '@/lib/contracts/operations/event-types';
import { useRead } from '@/lib/queries/hooks';
import { Group, ListCheck } from '../../ui/inputs';
import { Fold } from '../../ui/layout';
import { Pending } from '../../ui/notice';
import { section } from './section';

/** `case.*` for each family of two types or more. */
function families(names: string[]): string[] {
  const all = names.map((name) => `${name.split('.')[0]}.*`);
  return [...new Set(all.filter((family, index) => all.indexOf(family) !== index))];
}

function EventTypePicker({ name, label }: { name: string; label: string }): ReactNode {
  const { field } = useController<Record<string, string[]>>({ name });
  const catalogue = useRead(listEventTypes, {}, { refetchInterval: false });
  const types = catalogue.data?.data;
  if (!types) return <Pending error={catalogue.error} />;
  const box = (value: string, text?: string): ReactNode => (
    <ListCheck key={value} name={name} value={value} label={text} />
  );
  const groups = [...new Set(types.map(({ group }) => group))].map((group) => {
    const names = types.filter((type) => type.group === group).map((type) => type.name);
    return { group, choices: [...families(names), ...names] };
  });
  const others = field.value.filter((value) => value !== '*' && !groups.some(({ choices }) => choices.includes(value)));
  return (
    <Group name={name} label={label}>
      {box('*', 'All events')}
      {others.map((value) => box(value))}
      {groups.map(({ group, choices }) => (
        <Fold key={group} title={group} note={choices.filter((choice) => field.value.includes(choice)).join(', ')}>
          <div className="grid gap-x-4 sm:grid-cols-2">{choices.map((choice) => box(choice))}</div>
        </Fold>
      ))}
    </Group>
  );
}

export const eventTypes = section({
  read: (stored) => ({ event_types: stored?.event_types ?? [] }),
  write: ({ event_types }) => ({ event_types }),
  Fields: () => <EventTypePicker name="event_types" label="Event types" />,
});
