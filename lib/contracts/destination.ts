import { z } from 'zod';
import { choice, text } from './fields';

export const DESTINATION_KINDS = ['webhook', 'action', 'fhir', 'eventbridge'] as const;
export type DestinationKind = (typeof DESTINATION_KINDS)[number];

const FHIR_FLAVOURS = ['generic', 'canvas'] as const;
export type FhirFlavour = (typeof FHIR_FLAVOURS)[number];

export const fhirSettings = z.strictObject({ flavour: choice(FHIR_FLAVOURS).default('generic') });
export type FhirSettings = z.output<typeof fhirSettings>;

export const eventBridgeSettings = z.strictObject({
  region: text(32)
    .toLowerCase()
    .regex(/^[a-z]+(-[a-z]+)+-\d+$/, 'Must be a region such as us-east-1'),
  event_bus: text(1600).default('default'),
  source: text(256)
    .regex(/^(?!aws\.)/, 'AWS keeps sources that start with "aws." for itself')
    .default('carehook'),
});
export type EventBridgeSettings = z.output<typeof eventBridgeSettings>;

export const ACTION_METHODS = ['POST', 'PUT', 'PATCH', 'DELETE'] as const;

export const actionCall = z.object({
  method: z.string().trim().toUpperCase().pipe(z.enum(ACTION_METHODS)),
  path: text(1024)
    .regex(/^\/[^\s#\\]*$/, 'Must start with "/" and hold no space, "#" or backslash')
    .regex(/^([^{}]|\{[\w.-]+\})*$/, 'Write a value from the event as {field}, such as /patients/{book_no}')
    .describe('Follows the base URL. `{field}` stands for a value of the event'),
  body: z
    .json()
    .optional()
    .describe('JSON in which "{field}" is a value as written and "{field:text}" its text. The data unless given'),
});
export type ActionCall = z.output<typeof actionCall>;
