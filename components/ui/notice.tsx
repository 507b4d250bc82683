import type { ReactNode } from 'react';
import type { ApiError } from '@/lib/contracts/api-error';

export function Notice({ children }: { children: ReactNode }): ReactNode {
  return children ? (
    <p role="alert" className="border-bad/30 bg-bad/5 text-bad rounded-md border px-3 py-2">
      {children}
    </p>
  ) : null;
}

/** A refusal that belongs to no one field. */
export function FormError({ error }: { error: Error | null }): ReactNode {
  return (error as ApiError | null)?.extra?.fields ? null : <Notice>{error?.message}</Notice>;
}

/** Stands in for data that has not come. */
export function Pending({ error }: { error: Error | null }): ReactNode {
  return error ? (
    <Notice>{error.message}</Notice>
  ) : (
    <p role="status" className="text-soft">
      Loading…
    </p>
  );
}
