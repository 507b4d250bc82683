import { ApiError, invalid } from '@/lib/contracts/api-error';
import { LIMITS } from '@/lib/contracts/limits';
import { matchesEvent } from '@/lib/domain/matching/match-event';
import { seal, sealJson } from '@/lib/infra/encryption';
import type { Clinic } from '@/lib/infra/generated/client';
import { keyedHash, lookupHash } from '@/lib/infra/keyed-hash';
import { newId } from '@/lib/infra/new-id';
import { type Catalogue, catalogueOf } from '../event-types/catalogue';
import { flagOf } from '../event-types/flag-of';
import type { PreparedReceipt } from '../receipts/insert';
import { type Acceptance, commitEvents } from './commit';
import type { PreparedEvent } from './insert';
import { patientKeyIn } from './patient-key';
import { type Recipient, recipientsOf } from './routing';
import { deliveryKeys } from '../destinations/keys';

export interface NewEvent {
  event_type: string;
  /** Checked JSON text. */
  data: Buffer;
  event_id?: string | null;
  subject?: string | null;
  tags?: string[] | null;
  channels?: string[] | null;
  /** The source that it came through, whose actions it sets off. */
  source_id?: string;
  /** Ours, where it was reserved beforehand. */
  id?: string;
  raw_type?: string;
  /** In place of `event_id`: a hash that already covers the content, so that a second event with it is a repeat. */
  repeat_key?: string;
}

function prepare(clinicId: string, catalogue: Catalogue, recipients: Recipient[], event: NewEvent): PreparedEvent {
  const { id = newId(), data } = event;
  const entry = catalogue.find(event.event_type);
  const type = entry?.name ?? event.event_type;
  const [tags, channels] = [event.tags ?? [], event.channels ?? []];
  const subject = event.subject ?? patientKeyIn(type, entry?.subject_path, data);
  const subject_hash = subject && lookupHash('subject', clinicId, subject);
  const source_id = event.source_id ?? null;
  const routable = { type, data, tags, channels, source_id };
  return {
    row: {
      id,
      clinic_id: clinicId,
      event_type: type,
      external_id: event.event_id ?? event.repeat_key ?? null,
      content_hash: event.event_id
        ? keyedHash(
            'content',
            JSON.stringify([clinicId, event.event_id, type.toLowerCase(), event.subject, tags, channels]),
            data,
          )
        : null,
      subject_hash,
      tag_hashes: tags.map((tag) => lookupHash('tag', clinicId, tag)),
      channels,
      source_id,
      size: data.length,
      raw_type: event.raw_type ?? null,
      ...flagOf(entry, data),
    },
    sealedData: seal('event_contents.sealed_data', id, data),
    sealedLabels: subject || tags.length > 0 ? sealJson('event_contents.sealed_labels', id, { subject, tags }) : null,
    recipients: recipients
      .filter((recipient) => matchesEvent(recipient, routable))
      .map((recipient) => ({ recipient, keys: deliveryKeys(recipient, type, data, subject_hash) })),
  };
}

async function prepareAll(clinic: Clinic, events: NewEvent[]): Promise<PreparedEvent[]> {
  const [catalogue, recipients] = await Promise.all([catalogueOf(clinic), recipientsOf(clinic)]);
  let deliveries = 0;
  return events.map((event) => {
    const prepared = prepare(clinic.id, catalogue, recipients, event);
    if ((deliveries += prepared.recipients.length) <= LIMITS.batchDeliveries) return prepared;
    const limit = LIMITS.batchDeliveries.toLocaleString('en');
    throw new ApiError('too_large', `These events make more than ${limit} deliveries. Send fewer at a time.`);
  });
}

/** The way in for every event. It resolves once all of them and their deliveries have committed, or stores none. */
export async function acceptEvents(
  clinic: Clinic,
  events: NewEvent[],
  receipt?: PreparedReceipt,
): Promise<Acceptance[]> {
  return commitEvents({ events: await prepareAll(clinic, events), receipt });
}

/**
 * The same for a producer that waits for the answer, and so can be refused if the clinic has chosen that.
 * `placeOf` gives what goes before the fields of an event in a batch.
 */
export async function publishEvents(
  clinic: Clinic,
  events: NewEvent[],
  placeOf: (index: number) => string = () => '',
): Promise<Acceptance[]> {
  const prepared = await prepareAll(clinic, events);
  const index = clinic.refuses_unfit_events ? prepared.findIndex(({ row }) => row.flag) : -1;
  if (index < 0) return commitEvents({ events: prepared });
  const { event_type, flag_reason } = prepared[index]!.row;
  const [field, message] = flag_reason
    ? ['data', `Does not fit the schema of ${event_type}: ${flag_reason}`]
    : ['event_type', `Is not in the catalogue. Did you mean "${(await catalogueOf(clinic)).nearest(event_type)}"?`];
  throw invalid(placeOf(index) + field, message);
}
