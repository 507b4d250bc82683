import { endpoint } from './endpoint';
import { eventTypes } from './event-types';
import { filter } from './filter';
import { headers } from './headers';
import { pace } from './pace';
import { retries } from './retries';
import type { Body, Section } from './section';

export const SECTIONS: Section[] = [endpoint, eventTypes, filter, headers, retries, pace];

export function bodyOf(values: Record<string, unknown>): Body {
  return Object.assign({}, ...SECTIONS.map(({ write }) => write(values))) as Body;
}
