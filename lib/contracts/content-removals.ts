import { namesOf } from './names-of';

/** Why an event can be without its content. */
export const CONTENT_REMOVALS = {
  expunged: "The event's content was expunged",
  erased: "The event's content was erased, with all else about its patient",
  expired: "The event's content was purged at the end of its retention period",
} as const;

export type ContentRemoval = keyof typeof CONTENT_REMOVALS;
export const CONTENT_REMOVAL_NAMES = namesOf(CONTENT_REMOVALS);
