import { defineType } from '../define-type';
import { plain, recordId } from '../marks';
import { text, whole } from '../values';

const subscription_id = recordId(text, 'The subscription');
const delivery = {
  subscription_id,
  delivery_id: recordId(text, 'The delivery'),
  event_id: recordId(text, 'The event that it carries'),
  event_type: plain(text, "That event's type"),
  attempt_count: plain(whole, 'How many attempts were made'),
};
const DELIVERY = {
  subscription_id: '00000000-0000-7000-8000-000000000001',
  delivery_id: '00000000-0000-7000-8000-000000000002',
  event_id: '00000000-0000-7000-8000-000000000003',
  event_type: 'camp.created',
  attempt_count: 10,
};

export const carehookTypes = {
  'webhook.test': defineType(
    'A test, sent on request',
    null,
    { message: plain(text.nullish(), 'A greeting') },
    { message: 'This is a test event from Carehook.' },
  ),
  'carehook.subscription.paused': defineType(
    'Carehook paused or disabled a subscription',
    null,
    { subscription_id, status: plain(text, 'Either paused or disabled'), reason: plain(text, 'Why') },
    {
      subscription_id: DELIVERY.subscription_id,
      status: 'paused',
      reason: 'Five deliveries in a row became dead letters.',
    },
  ),
  'carehook.delivery.dead_lettered': defineType(
    'A delivery ran out of attempts',
    null,
    { ...delivery, cause: plain(text.nullish(), 'The kind of failure at the last attempt') },
    { ...DELIVERY, cause: 'timeout' },
  ),
  'carehook.delivery.recovered': defineType('A delivery succeeded after it had failed', null, delivery, DELIVERY),
  'carehook.source.signature_failures': defineType(
    'Requests to a source keep failing verification',
    null,
    { source_id: recordId(text, 'The source'), count: plain(whole, 'How many requests failed') },
    { source_id: '00000000-0000-7000-8000-000000000004', count: 20 },
  ),
};
