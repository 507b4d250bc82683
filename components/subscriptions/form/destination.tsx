import type { ReactNode } from 'react';
import { Input, Select } from '../../ui/inputs';
import { KINDS } from '../kinds';
import { section } from './section';
import { useKind } from './use-kind';

const OFFERED = { webhook: KINDS.webhook.title, fhir: KINDS.fhir.title, eventbridge: KINDS.eventbridge.title };
const FLAVOURS = { generic: 'Standard FHIR R4, such as HAPI or Medplum', canvas: 'Canvas' };

function Settings(): ReactNode {
  const kind = useKind();
  if (kind === 'fhir') return <Select name="destination.flavour" label="Kind of server" options={FLAVOURS} />;
  if (kind !== 'eventbridge') return null;
  return (
    <div className="grid items-start gap-3 sm:grid-cols-3">
      <Input name="destination.region" label="Region" hint="Empty for the endpoint's." />
      <Input name="destination.event_bus" label="Event bus" placeholder="default" />
      <Input name="destination.source" label="Source" placeholder="carehook" />
    </div>
  );
}

export const destination = section({
  read: (stored) => ({
    kind: stored?.kind ?? 'webhook',
    destination: { flavour: 'generic', ...stored?.destination } as Record<string, string>,
  }),
  write({ kind, destination: { flavour, region, event_bus, source } }) {
    if (kind === 'fhir') return { kind, destination: { flavour } };
    if (kind !== 'eventbridge') return { kind };
    const filled = Object.entries({ region, event_bus, source }).filter(([, typed]) => typed?.trim());
    return { kind, destination: Object.fromEntries(filled) };
  },
  Fields: ({ stored }) => (
    <>
      {!stored && <Select name="kind" label="Send to" options={OFFERED} />}
      <Settings />
    </>
  ),
});
