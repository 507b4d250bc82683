/** Exact names, `case.*` at any depth, and `*`, which leaves out Carehook's own operational events. */
export function matchesType(patterns: string[], type: string): boolean {
  return patterns.some((pattern) => {
    if (pattern === '*') return !type.startsWith('carehook.');
    return pattern.endsWith('.*') ? type.startsWith(pattern.slice(0, -1)) : pattern === type;
  });
}
