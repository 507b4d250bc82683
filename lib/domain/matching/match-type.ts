/** Exact names, `case.*` at any depth, and `*`, which leaves out Carehook's own operational events. */
export function matchesType(patterns: string[], eventType: string): boolean {
  // Wildcards are stored in lower case, while a clinic's own type, or an unregistered one, keeps its letter case.
  const type = eventType.toLowerCase();
  return patterns.some((pattern) => {
    if (pattern === '*') return !type.startsWith('carehook.');
    return pattern.endsWith('.*') ? type.startsWith(pattern.slice(0, -1)) : pattern.toLowerCase() === type;
  });
}
