import type { ReactNode } from 'react';
import { useWatch } from 'react-hook-form';
import type { EndpointAuth } from '@/lib/contracts/endpoint-credentials';
import { Input, Select } from '../../ui/inputs';

const TYPES = {
  '': 'None',
  bearer: 'Bearer token',
  basic: 'User name and password',
  oauth2: 'OAuth client credentials',
};

const FIELDS: Record<string, Record<string, string>> = {
  bearer: { token: 'Token' },
  basic: { username: 'User name', password: 'Password' },
  oauth2: { token_url: 'Token URL', client_id: 'Client id', client_secret: 'Client secret', scope: 'Scope (optional)' },
};

export type AuthDraft = Record<string, string | undefined>;

export function authDraft(stored: EndpointAuth | null): AuthDraft {
  return stored ?? { type: '' };
}

/** The API drops the fields of other types. */
export function authOf(draft: AuthDraft): EndpointAuth | null {
  return draft.type ? (draft as EndpointAuth) : null;
}

/** How Carehook signs in at an endpoint. `name` is the draft's place in the form. */
export function AuthFields({ name }: { name: string }): ReactNode {
  const type = useWatch({ name: `${name}.type` }) as string;
  return (
    <>
      <Select name={`${name}.type`} label="Credentials" options={TYPES} />
      {Object.entries(FIELDS[type] ?? {}).map(([field, label]) => (
        <Input
          key={field}
          name={`${name}.${field}`}
          label={label}
          type={/^(token|password|client_secret)$/.test(field) ? 'password' : 'text'}
          autoComplete="new-password"
        />
      ))}
    </>
  );
}
