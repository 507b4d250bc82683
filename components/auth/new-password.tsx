import type { ReactNode } from 'react';
import { Input } from '../ui/inputs';

export function NewPassword({ label }: { label: string }): ReactNode {
  return (
    <Input
      name="password"
      label={label}
      type="password"
      autoComplete="new-password"
      required
      hint="At least 12 characters."
    />
  );
}
