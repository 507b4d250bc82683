import type { DestinationKind } from '@/lib/contracts/destination';

export const KINDS: Record<DestinationKind, { title: string; urlLabel: string; example: string; about?: string }> = {
  webhook: { title: 'Webhook', urlLabel: 'Endpoint URL', example: 'https://pharmacy.example/hook' },
  fhir: {
    title: 'FHIR server (write-back)',
    urlLabel: 'FHIR base URL',
    example: 'https://fumage-clinic.canvasmedical.com',
    about:
      'Carehook reads the resource that an event names, changes one field and writes it all back. Choose event types from the group Write-back.',
  },
  eventbridge: {
    title: 'Amazon EventBridge',
    urlLabel: 'EventBridge endpoint',
    example: 'https://events.us-east-1.amazonaws.com',
    about: 'Each event is one PutEvents entry, with its type as detail-type and its data as detail.',
  },
  action: {
    title: 'Action of a source',
    urlLabel: 'Base URL',
    example: 'https://records.clinic.example',
    about: "Each event from the source is one call into the clinic's system. Its URL and body are set on the source.",
  },
};
