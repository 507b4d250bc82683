import { pino, type Logger } from 'pino';
import { settings } from './settings';

let logger: Logger | undefined;

/** JSON lines on standard error, which leaves standard output to a command's result. Log ids, never content. */
export function log(): Logger {
  return (logger ??= pino(
    {
      level: settings().CAREHOOK_LOG_LEVEL,
      base: { pid: process.pid },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    pino.destination({ fd: 2, sync: false, minLength: 8192, periodicFlush: 200 }),
  ));
}

/**
 * Logs one of our own faults by its class, code and stack frames. The message is left out: parsers, Prisma and
 * Postgres all quote the values that they choked on.
 */
export function logFault(error: unknown, what: string, context: Record<string, unknown> = {}): void {
  const { name, code, stack = '', message = '' } = (error ?? {}) as Partial<Error> & { code?: unknown };
  const frames = stack
    .replace(message, '')
    .split('\n')
    .filter((line) => /^ {4}at /.test(line))
    .map((line) => line.trim());
  log().error({ ...context, fault: { name, code, frames } }, what);
}
