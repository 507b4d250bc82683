import type { ReactNode } from 'react';
import { type Role, USER_ROLES } from '@/lib/contracts/permissions';
import { useCan } from '@/lib/queries/hooks';
import { Check, Group } from '../ui/inputs';

const ROLE_NAMES: Record<Role, [name: string, about: string]> = {
  superadmin: ['Superadmin', 'Has every clinic. A person with this role can reveal patient data, under audit.'],
  admin: ['Admin', 'Changes subscriptions, sources, users and keys. Sees no patient data.'],
  support: ['Support', 'Finds out why deliveries failed, and retries them. Sees no patient data.'],
  integrator: ['Integrator', 'Reads the log and sends test events.'],
  publisher: ['Publisher', 'Sends events and reads nothing.'],
};

export function RoleChoice({ roles = USER_ROLES }: { roles?: readonly Role[] }): ReactNode {
  const isSuperadmin = useCan('operate');
  return (
    <Group name="role" label="Role">
      {roles
        .filter((role) => isSuperadmin || role !== 'superadmin')
        .map((role) => (
          <Check
            key={role}
            type="radio"
            name="role"
            value={role}
            label={ROLE_NAMES[role][0]}
            hint={ROLE_NAMES[role][1]}
          />
        ))}
    </Group>
  );
}
