import { QRCodeSVG } from 'qrcode.react';
import type { ReactNode } from 'react';
import { beginSecondFactor, confirmSecondFactor, getSecondFactor } from '@/lib/contracts/operations/second-factor';
import { call } from '@/lib/queries/call';
import { useChange, useRead } from '@/lib/queries/hooks';
import { Form } from '../ui/form';
import { Input } from '../ui/inputs';
import { Code } from '../ui/layout';
import { Pending } from '../ui/notice';
import { RecoveryCodes } from './recovery-codes';

export function Enrol({ onDone }: { onDone(): void }): ReactNode {
  const { data: factor, error } = useRead(getSecondFactor);
  const begin = useChange(beginSecondFactor);
  if (!factor) return <Pending error={error} />;
  if (!begin.data) {
    return (
      <Form
        defaults={{ current_password: '' }}
        change={begin}
        action="Continue"
        onSubmit={(body) => begin.mutate({ body })}
      >
        <p>You need an authenticator app on your phone or in your password manager.</p>
        {factor.has_password && (
          <Input
            name="current_password"
            label="Your password"
            type="password"
            autoComplete="current-password"
            required
          />
        )}
      </Form>
    );
  }
  return (
    <RecoveryCodes
      action="Turn on"
      hint="The six digits that the app shows."
      issue={(body) => call(confirmSecondFactor, { body })}
      onDone={onDone}
    >
      <p>Scan this with your authenticator app.</p>
      <QRCodeSVG value={begin.data.uri} size={192} marginSize={4} title="QR code" className="shrink-0 rounded-md" />
      <Code label="Or type this key into it">{begin.data.secret.replace(/.{4}(?!$)/g, '$& ')}</Code>
    </RecoveryCodes>
  );
}
