const TOKEN = /^[\w!#$%&'*+.^`|~-]{1,128}$/;
const RESERVED =
  /^(host|connection|keep-alive|upgrade|expect|te|trailer|transfer-encoding|content-(length|type|encoding)|proxy-.*|(webhook|svix)-(id|timestamp|signature)|x-(ehrs|openchs|msa|carehook)-.*|x-webhook-(timestamp|signature.*|event-(id|type)))$/i;

export function headerNameProblem(name: string): string | null {
  if (!TOKEN.test(name)) return 'Is not a valid header name';
  return RESERVED.test(name) ? 'Is set by Carehook and cannot be replaced' : null;
}

/** A later header replaces an earlier one of the same name in any letter case, so that each is sent once. */
export function mergeHeaders(...sets: Record<string, string>[]): Record<string, string> {
  const merged = new Map<string, [string, string]>();
  for (const set of sets) for (const name in set) merged.set(name.toLowerCase(), [name, set[name]!]);
  return Object.fromEntries(merged.values());
}
