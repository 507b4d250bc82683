// Steps over JSON text by byte. UTF-8 keeps ASCII bytes out of longer characters, so nothing needs decoding.

export const [QUOTE, BACKSLASH, COMMA, OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = [
  34, 92, 44, 123, 125, 91, 93,
] as const;

function isSpace(byte: number | undefined): boolean {
  return byte === 32 || byte === 10 || byte === 13 || byte === 9;
}

export function skipSpace(json: Buffer, from: number): number {
  let at = from;
  while (isSpace(json[at])) at++;
  return at;
}

/** A native search is faster only for strings longer than this. */
const SHORT = 48;

/** The position after the string that opens at `from`. */
export function stringEnd(json: Buffer, from: number): number {
  let at = from + 1;
  for (const end = Math.min(at + SHORT, json.length); at < end; at += json[at] === BACKSLASH ? 2 : 1) {
    if (json[at] === QUOTE) return at + 1;
  }
  for (at = json.indexOf(QUOTE, at); at >= 0; at = json.indexOf(QUOTE, at + 1)) {
    let backslashes = 0;
    while (json[at - backslashes - 1] === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at + 1;
  }
  return json.length + 1;
}

/** The position after the value that starts at `from`, or -1 if it nests deeper than `maxDepth`. */
export function valueEnd(json: Buffer, from: number, maxDepth = Infinity): number {
  let depth = 0;
  let at = from;
  while (at < json.length) {
    const byte = json[at];
    if (byte === QUOTE) {
      at = stringEnd(json, at);
      continue;
    }
    if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
      if (++depth > maxDepth) return -1;
    } else if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) {
      if (depth-- === 0) return at;
    } else if (depth === 0 && (byte === COMMA || isSpace(byte))) {
      return at;
    }
    at++;
  }
  return at;
}
