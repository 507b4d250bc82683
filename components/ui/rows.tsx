import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useFieldArray } from 'react-hook-form';
import { Button } from './button';

interface Props {
  name: string;
  /** Such as "header". */
  what: string;
  blank: object;
  /** Gets the name that the row's controls start with. */
  children(row: string): ReactNode;
}

/** A list in a form, whose rows are added and removed. */
export function Rows({ name, what, blank, children }: Props): ReactNode {
  const { fields, append, remove } = useFieldArray({ name });
  return (
    <>
      {fields.map(({ id }, index) => (
        <div key={id} className="flex items-start gap-2">
          <div className="grid grow grid-cols-2 gap-2 sm:auto-cols-fr sm:grid-flow-col sm:grid-cols-none">
            {children(`${name}.${index}`)}
          </div>
          <button
            type="button"
            aria-label={`Remove ${what} ${index + 1}`}
            className="text-soft mt-6 cursor-pointer p-2"
            onClick={() => remove(index)}
          >
            <X className="size-4" />
          </button>
        </div>
      ))}
      <Button onClick={() => append(blank)}>Add {what}</Button>
    </>
  );
}
