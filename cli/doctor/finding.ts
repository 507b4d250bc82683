export interface Finding {
  level: 'ok' | 'warn' | 'fail';
  text: string;
}

/** `good` when the condition holds, and otherwise `bad` at that level. */
export function finding(holds: boolean, good: string, level: 'warn' | 'fail', bad: string): Finding {
  return holds ? { level: 'ok', text: good } : { level, text: bad };
}
