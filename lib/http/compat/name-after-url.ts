/** For an API whose webhooks have no name. Only the host is used, since the rest of a URL may hold a credential. */
export function nameAfterUrl(kind: string, url: string): string {
  return (URL.canParse(url) ? `${kind} to ${new URL(url).host}` : kind).slice(0, 200);
}
