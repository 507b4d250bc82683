/** Exact names, `case.*` at any depth, and `*`, which leaves out Carehook's own operational events. */
export function matchesType(patterns: string[], eventType: string): boolean {
  // Patterns are stored in lower case, while an unregistered type keeps the case that it was published in.
  const type = eventType.toLowerCase();
  return patterns.some((pattern) => {
    if (pattern === '*') return !type.startsWith('carehook.');
    return pattern.endsWith('.*') ? type.startsWith(pattern.slice(0, -1)) : pattern === type;
  });
}
