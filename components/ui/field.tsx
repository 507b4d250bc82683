import { type ReactNode, useId } from 'react';
import type { ApiError } from '@/lib/contracts/api-error';

export const CONTROL = 'border-line bg-card aria-invalid:border-bad min-h-8 w-full rounded-md border px-2.5 py-1.5';

/** The API's message about one field of a request. */
export function errorAt(error: Error | null, name: string): string | undefined {
  return (error as ApiError | null)?.extra?.fields?.find(({ path }) => `${path}.`.startsWith(`${name}.`))?.message;
}

interface Props {
  label: string;
  hint?: string;
  error?: string;
  children(control: { id: string; className: string; 'aria-describedby': string; 'aria-invalid': boolean }): ReactNode;
}

export function Field({ label, hint, error, children }: Props): ReactNode {
  const id = useId();
  return (
    <div className="grid grid-cols-1 content-start gap-1">
      <label htmlFor={id} className="font-medium">
        {label}
      </label>
      {children({ id, className: CONTROL, 'aria-describedby': `${id}-note`, 'aria-invalid': Boolean(error) })}
      <p id={`${id}-note`} aria-live="polite" className={error ? 'text-bad text-xs' : 'text-soft text-xs'}>
        {error ?? hint}
      </p>
    </div>
  );
}
