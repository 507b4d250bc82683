import { useWatch } from 'react-hook-form';
import type { DestinationKind } from '@/lib/contracts/destination';

/** The kind of destination that the enclosing form is set to. */
export function useKind(): DestinationKind {
  return useWatch({ name: 'kind' }) as DestinationKind;
}
