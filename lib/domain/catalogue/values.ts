import { z } from 'zod';

export const text = z.string();
export const whole = z.int();
export const yesNo = z.boolean();
/** Clinic systems often write times without a zone. */
export const time = z.iso.datetime({ offset: true, local: true });
export const day = z.iso.date();
/** Where the source system leaves it open, an id or a measurement may be a number or text. */
export const numberOrText = z.union([z.number(), z.string()]);
export const anyObject = z.looseObject({});
