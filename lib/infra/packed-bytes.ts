/**
 * Gathers the byte strings of many rows into one binary parameter, since pg would send a bytea[] as hex text.
 * SQL takes one out again with `substring($n FROM start FOR length)`; an absent one has null for both.
 */
export class PackedBytes {
  private readonly parts: Uint8Array[] = [];
  private size = 0;

  add(bytes: Uint8Array | null): [start: number, length: number] | [null, null] {
    if (!bytes) return [null, null];
    this.parts.push(bytes);
    this.size += bytes.length;
    return [this.size - bytes.length + 1, bytes.length];
  }

  toBuffer(): Buffer {
    return Buffer.concat(this.parts, this.size);
  }
}
