import { createHmac } from 'node:crypto';
import type { Place, Verifier } from '@/lib/contracts/verifier';
import { checkJson, textOf, valueAt } from '../json/raw-json';
import { checkTime } from '../profiles/check-time';
import { textSecretProblem } from '../profiles/hex-signature';
import type { Received } from '../profiles/profile';
import { sameText } from '../profiles/same-text';
import type { Example, Scheme } from './scheme';

/** The comma-separated parts of a header that start with the prefix, without it. */
function partsOf(request: Received, header: string, prefix = ''): string[] {
  return (request.header(header.toLowerCase())?.split(',') ?? [])
    .map((part) => part.trim())
    .filter((part) => part.toLowerCase().startsWith(prefix.toLowerCase()))
    .map((part) => part.slice(prefix.length).trim());
}

function valueIn(request: Received, place: Place | null | undefined): string | undefined {
  if (!place) return undefined;
  if (place.header) return partsOf(request, place.header, place.prefix)[0];
  try {
    // A timestamp is looked for before the body has been checked.
    return textOf(valueAt(checkJson(request.body), place.path!));
  } catch {
    return undefined;
  }
}

function inSeconds(time = ''): string {
  const milliseconds = /^\d{13}$/.test(time) ? Number(time) : time.includes('T') ? Date.parse(time) : undefined;
  return milliseconds === undefined ? time : String(Math.floor(milliseconds / 1000));
}

function exampleOf(settings: Verifier, type: string, data: string): Example {
  const headers: Record<string, string> = {};
  const body = { data: JSON.parse(data) as unknown };
  function put({ header, prefix = '', path }: Place, value: string): void {
    if (header) return void (headers[header] = [headers[header], prefix + value].filter(Boolean).join());
    const steps = path!.split('.');
    const last = steps.pop()!;
    let parent: Record<string, unknown> = body;
    for (const step of steps) parent = parent[step] = { ...(Object.hasOwn(parent, step) && (parent[step] as object)) };
    parent[last] = value;
  }
  if (settings.timestamp) put(settings.timestamp, '$T');
  if (settings.event_type) put(settings.event_type, type);
  if (settings.event_id) put(settings.event_id, '$ID');
  put(settings, '$SIGNATURE');
  const text = settings.signed_text.replaceAll('{timestamp}', '${T}').replace('{body}', '${BODY}');
  return { body: JSON.stringify(body), headers, signing: { ...settings, text } };
}

/** The configurable verifier. The whole body is the event's data. */
export function hmacScheme(given: Pick<Verifier, 'header'> & Partial<Verifier>): Scheme {
  const settings: Verifier = { prefix: '', algorithm: 'sha256', encoding: 'hex', signed_text: '{body}', ...given };
  const { header, prefix, algorithm, encoding, signed_text, timestamp } = settings;
  return {
    secretProblem: textSecretProblem,
    example: (type, data) => exampleOf(settings, type, data),
    verify(request, secrets, now) {
      const time = valueIn(request, timestamp);
      const late = timestamp && checkTime(inSeconds(time), now);
      if (late) return late;
      const signatures = partsOf(request, header, prefix).map((part) =>
        encoding === 'hex' ? part.toLowerCase() : part,
      );
      if (signatures.length === 0) return 'signature_missing';
      const [before = '', after = ''] = signed_text
        .split('{body}')
        .map((part) => part.replaceAll('{timestamp}', time!));
      const expected = secrets.map((secret) =>
        createHmac(algorithm, secret).update(before).update(request.body).update(after).digest(encoding),
      );
      return signatures.some((each) => expected.some((own) => sameText(each, own))) ? null : 'signature_wrong';
    },
    read(request) {
      const [type, id, time] = [settings.event_type, settings.event_id, timestamp].map((place) =>
        valueIn(request, place),
      );
      const identity = id ? ['id', id, request.body] : time ? ['time', time, request.body] : undefined;
      return { senderId: id, events: [{ type, data: request.body, identity }] };
    },
  };
}
