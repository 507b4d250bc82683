/** The items of a list that was typed with commas. */
export function commaList(typed: string): string[] {
  return typed
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
}
