import { timingSafeEqual } from 'node:crypto';

/** In constant time, for texts of one length. */
export function sameText(given: string, expected: string): boolean {
  const [left, right] = [Buffer.from(given), Buffer.from(expected)];
  return left.length === right.length && timingSafeEqual(left, right);
}
