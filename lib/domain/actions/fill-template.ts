import { unusableEvent } from '../failed';
import { textOf, valueAt } from '../json/raw-json';

const PLACEHOLDER = /\{([\w.-]+)(?::text)?\}/g;

function need(data: Buffer, field: string): Buffer {
  const value = valueAt(data, field);
  if (!value) throw unusableEvent(`The event has no ${field}`);
  return value;
}

function encoded(data: Buffer, field: string, inPath: boolean): string {
  const text = textOf(need(data, field))?.trim();
  if (!text) throw unusableEvent(`The event's ${field} must be a number or text that is not empty`);
  // Escaping is not enough: many servers decode %2F, or drop what follows ";", before they route.
  if (/[\p{Cc}\p{Surrogate}]/u.test(text) || (inPath && /[/\\;]|^\.+$|%(2[ef]|5c)/i.test(text))) {
    throw unusableEvent(`The event's ${field} cannot stand in a URL: it would change the path`);
  }
  return encodeURIComponent(text);
}

/** A path and query with the event's values, each of which stays in its own place. */
export function fillPath(template: string, data: Buffer): string {
  const queryAt = `${template}?`.indexOf('?');
  return template.replace(PLACEHOLDER, (_, field: string, at: number) => encoded(data, field, at < queryAt));
}

/**
 * JSON text in which "{field}" is that value byte for byte. Inside a longer string, or as "{field:text}", it is text.
 */
export function fillBody(template: unknown, data: Buffer): string {
  if (typeof template === 'string') {
    const whole = /^\{([\w.-]+)\}$/.exec(template)?.[1];
    if (whole) return need(data, whole).toString();
    const asText = (value: Buffer): string => textOf(value) ?? value.toString().replace(/^null$/, '');
    return JSON.stringify(template.replace(PLACEHOLDER, (_, field: string) => asText(need(data, field))));
  }
  if (Array.isArray(template)) return `[${template.map((item) => fillBody(item, data)).join()}]`;
  if (typeof template !== 'object' || template === null) return JSON.stringify(template);
  const fields = Object.entries(template).map(([name, value]) => `${JSON.stringify(name)}:${fillBody(value, data)}`);
  return `{${fields.join()}}`;
}
