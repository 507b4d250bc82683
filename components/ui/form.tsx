import { createContext, type ReactNode, useContext, useEffect, useRef } from 'react';
import { type DefaultValues, type FieldValues, FormProvider, useForm } from 'react-hook-form';
import type { ApiError } from '@/lib/contracts/api-error';
import { Button } from './button';
import { errorAt } from './field';
import { Notice } from './notice';

const Refusal = createContext<Error | null>(null);

/** The API's message about a field of the enclosing form. */
export function useFieldError(name: string): string | undefined {
  return errorAt(useContext(Refusal), name);
}

interface Props<Values> {
  /** Named like the request's fields, so that each refusal finds its place. */
  defaults: Values;
  change: { error: Error | null; isPending: boolean };
  action: string;
  onSubmit(values: Values): void;
  children?: ReactNode;
}

/** Keeps what was typed, shows each refusal at its field, and moves to the first of them. */
export function Form<Values extends FieldValues>({
  defaults,
  change: { error, isPending },
  action,
  onSubmit,
  children,
}: Props<Values>): ReactNode {
  const form = useForm<Values>({ defaultValues: defaults as DefaultValues<Values> });
  const element = useRef<HTMLFormElement>(null);
  useEffect(() => {
    const first = element.current?.querySelector<HTMLElement>('[aria-invalid=true], [data-invalid=true]');
    first?.closest('details')?.setAttribute('open', '');
    first?.focus();
  }, [error]);
  const placed = (error as ApiError | null)?.extra?.fields?.every(({ path }) => path.split('.')[0]! in defaults);
  return (
    <FormProvider {...form}>
      <Refusal value={error}>
        {/* POST, so that a submit before the scripts have loaded puts nothing in the URL. */}
        <form
          ref={element}
          method="post"
          className="grid grid-cols-1 gap-3"
          onSubmit={form.handleSubmit((values) => isPending || onSubmit(values))}
        >
          {children}
          {!placed && <Notice>{error?.message}</Notice>}
          <Button type="submit" aria-disabled={isPending}>
            {action}
          </Button>
        </form>
      </Refusal>
    </FormProvider>
  );
}
