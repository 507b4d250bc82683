import type { ReactNode } from 'react';
import { PROFILE_NAMES } from '@/lib/contracts/profile-names';
import { Input, Select } from '../../ui/inputs';
import { KINDS } from '../kinds';
import { section } from './section';
import { useKind } from './use-kind';

function Fields(): ReactNode {
  const kind = useKind();
  const { urlLabel, example } = KINDS[kind];
  return (
    <>
      <Input name="name" label="Name" placeholder="Pharmacy system" />
      <Input name="endpoint_url" label={urlLabel} inputMode="url" placeholder={example} readOnly={kind === 'action'} />
      <Input name="description" label="Description" placeholder="Optional: who runs it, and how to reach them" />
      {kind === 'webhook' && (
        <Select
          name="profile"
          label="Wire profile"
          options={PROFILE_NAMES}
          hint="How requests are shaped and signed. Use standard for a new receiver."
        />
      )}
    </>
  );
}

export const endpoint = section({
  read: (stored) => ({
    name: stored?.name ?? '',
    description: stored?.description ?? '',
    endpoint_url: stored?.endpoint_url ?? '',
    profile: stored?.profile as string | undefined,
  }),
  write: ({ name, description, endpoint_url, profile }) => ({
    name,
    description: description || null,
    endpoint_url,
    profile,
  }),
  Fields,
});
