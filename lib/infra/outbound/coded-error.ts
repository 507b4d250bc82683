/** An error in our own words, under a code that `describeNetworkError` knows. */
export function codedError(code: 'BLOCKED' | 'DEADLINE' | 'PROXY' | 'TOO_LONG', message: string): Error {
  return Object.assign(new Error(message), { code });
}
