// The MedScribeAlliance protocol's delivery from a scribe in an iframe to the EMR's page around it.
import type { BuiltInEvents } from '../domain/catalogue/groups';

const PREFIX = 'medscribealliance:';
const CALLBACKS = {
  'session.started': 'onSessionStarted',
  'session.ended': 'onSessionEnded',
  'session.completed': 'onSessionCompleted',
  'session.expired': 'onSessionExpired',
  'session.failed': 'onSessionFailed',
} as const;

export type ScribeEvent = keyof typeof CALLBACKS;
export type ScribeData<Event extends ScribeEvent> = BuiltInEvents[Event];

export interface ScribeListener {
  /** The scribe's origin. Messages from any other are ignored. */
  origin: string;
  /** When given, other frames of that origin are ignored too. */
  frame?: HTMLIFrameElement;
  onSessionStarted?(data: ScribeData<'session.started'>): void;
  onSessionEnded?(data: ScribeData<'session.ended'>): void;
  onSessionCompleted?(data: ScribeData<'session.completed'>): void;
  onSessionExpired?(data: ScribeData<'session.expired'>): void;
  onSessionFailed?(error: ScribeData<'session.failed'>['error'], data: ScribeData<'session.failed'>): void;
}

export interface ScribeSender {
  send<Event extends ScribeEvent>(event: Event, data: ScribeData<Event>): void;
}

/** A wildcard, or the "null" that all sandboxed frames share, would let any page in on a patient's notes. */
function exactOrigin(address: string): string {
  if (/^https?:\/\/[^*]+$/i.test(address?.trim())) return new URL(address).origin;
  throw new TypeError('Give an exact origin, such as "https://emr.example".');
}

/** For the scribe's frame. The browser drops a message unless the parent has this origin. */
export function createScribeSender({ parentOrigin }: { parentOrigin: string }): ScribeSender {
  const origin = exactOrigin(parentOrigin);
  return {
    send(event, data) {
      if (!Object.hasOwn(CALLBACKS, event))
        throw new TypeError(`The event must be one of ${Object.keys(CALLBACKS).join(', ')}.`);
      window.parent.postMessage({ type: PREFIX + event, data }, origin);
    },
  };
}

/** For the EMR's page. Returns the function that stops listening. */
export function listenToScribe(listener: ScribeListener): () => void {
  const origin = exactOrigin(listener.origin);

  function receive(message: MessageEvent): void {
    if (message.origin !== origin || (listener.frame && message.source !== listener.frame.contentWindow)) return;
    const { type, data } = message.data ?? {};
    const callback = Object.entries(CALLBACKS).find(([event]) => type === PREFIX + event)?.[1];
    if (!callback || typeof data !== 'object' || data === null) return;
    if (callback === 'onSessionFailed') listener[callback]?.(data.error, data);
    else listener[callback]?.(data);
  }

  window.addEventListener('message', receive);
  return () => window.removeEventListener('message', receive);
}
