import { existsSync, readFileSync } from 'node:fs';

/**
 * Whether a stored process id is still that program's. Ids are reused after a reboot, so Linux is asked for its name.
 */
export function isRunning(pid: number, program: string): boolean {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc/self') || readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes(program);
  } catch {
    return false;
  }
}
