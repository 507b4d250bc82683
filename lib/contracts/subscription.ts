import { z } from 'zod';
import { choice, label, metadata, oneOf, stored, text, timestamp, uuid } from './fields';
import { filterRules } from './filter-rules';
import { PROFILE_NAMES } from './profile-names';

export const SUBSCRIPTION_STATUSES = ['active', 'paused', 'disabled'] as const;
export type SubscriptionStatus = (typeof SUBSCRIPTION_STATUSES)[number];

/** Stands for a stored secret value in replies. Sent back in an update, it keeps that value. */
export const MASK = '********';

const DAY = 86_400;
const whole = (min: number, max: number): z.ZodNumber => z.number().int().min(min).max(max);
const headerValue = z
  .string()
  .trim()
  .max(4096)
  .regex(/^[\t\x20-\x7e]*$/, 'May hold only printable ASCII characters on one line');

export const endpointAuth = z.discriminatedUnion('type', [
  z.object({ type: z.literal('basic'), username: text(256), password: z.string().max(1024) }),
  z.object({ type: z.literal('bearer'), token: headerValue.min(1) }),
]);
export type EndpointAuth = z.output<typeof endpointAuth>;

const typePattern = text(256).regex(
  /^(\*|[\w.-]+(\.\*)?)$/,
  'Must be an event type, a prefix such as "case.*", or "*"',
);

export const subscriptionInput = z.object({
  name: text(200),
  endpoint_url: text(2048),
  event_types: z.array(typePattern).min(1, 'Choose at least one event type').max(200),
  profile: choice(PROFILE_NAMES).optional().describe("The clinic's default profile unless given"),
  secret: text(512).optional().describe('Generated unless given'),
  description: z.string().trim().max(2000).nullish(),
  metadata: metadata.nullish(),
  headers: z.record(z.string(), headerValue).nullish(),
  filter_rules: filterRules.nullish(),
  channels: z.array(label).max(10).nullish(),
  tags: z.array(label).max(20).nullish(),
  retry_schedule: z
    .array(
      z
        .number()
        .min(0)
        .max(7 * DAY),
    )
    .max(50)
    .nullish()
    .describe("Waits in seconds. [] is a single try; null is the profile's schedule"),
  timeout_seconds: whole(1, 120).nullish(),
  max_in_flight: whole(1, 256).optional(),
  rate_limit: whole(1, 65_535).nullish().describe('Requests a second'),
  ordered: z.boolean().optional().describe('Events about one patient arrive in the order they were accepted'),
  auth: endpointAuth.nullish(),
  // Refused, not ignored: a caller who asks for less PHI must never be sent all of it.
  phi: z.literal('full', 'Only "full" is supported: whole events are sent').optional(),
  batch: z.null('Batching is not supported: each event is one request').optional(),
  status: choice(SUBSCRIPTION_STATUSES).optional(),
});
export type SubscriptionInput = z.output<typeof subscriptionInput>;

export const subscription = z.object({
  id: uuid,
  name: z.string(),
  description: z.string().nullable(),
  endpoint_url: z.string(),
  event_types: z.array(z.string()),
  profile: oneOf(PROFILE_NAMES),
  status: oneOf(SUBSCRIPTION_STATUSES),
  status_reason: z.string().nullable().describe('Why Carehook itself paused or disabled it'),
  metadata: stored(z.record(z.string(), z.unknown())),
  headers: stored(z.record(z.string(), z.string())).describe('Values are masked'),
  filter_rules: stored(filterRules.nullable()),
  channels: z.array(z.string()),
  tags: z.array(z.string()),
  retry_schedule: z.array(z.number()),
  timeout_seconds: z.number(),
  max_in_flight: z.number(),
  rate_limit: z.number().nullable(),
  ordered: z.boolean(),
  auth: stored(endpointAuth.nullable()).describe('Secret values are masked'),
  secret_created_at: timestamp,
  previous_secret_expires_at: timestamp.nullable().describe('Set while a rotation is under way'),
  health: z.object({
    consecutive_failures: z.number(),
    total_deliveries: z.number().describe('Deliveries that have ended, as a success or a dead letter'),
    failed_deliveries: z.number(),
    last_delivery_at: timestamp.nullable(),
    last_success_at: timestamp.nullable(),
    last_error: z.string().nullable().describe('Of the latest attempt; null when it succeeded'),
  }),
  created_at: timestamp,
  updated_at: timestamp,
});
export type Subscription = z.output<typeof subscription>;
