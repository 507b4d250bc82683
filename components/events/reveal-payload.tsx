import type { ReactNode } from 'react';
import { revealEvent } from '@/lib/contracts/operations/events';
import { Code, Facts } from '../ui/layout';
import { Reveal } from '../ui/reveal';

export function RevealPayload({ eventId }: { eventId: string }): ReactNode {
  return (
    <Reveal key={eventId} operation={revealEvent} id={eventId} what="payload">
      {({ payload, subject, tags }) => (
        <>
          <Code label="Payload, as it was written">{payload}</Code>
          <Facts facts={{ 'Patient key': subject, Tags: tags.join(', ') || null }} />
        </>
      )}
    </Reveal>
  );
}
