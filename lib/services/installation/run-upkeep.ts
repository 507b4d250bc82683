import { setTimeout as sleep } from 'node:timers/promises';
import { hotStatement, pool } from '@/lib/infra/database';
import { logFault } from '@/lib/infra/logger';
import { pauseToBeat } from '@/lib/infra/pause';

const LOOK_MS = 2000;

export interface Chore {
  /** So many seconds after its last start, or whenever this SQL query finds a row. */
  when: number | string;
  /** A long chore works in steps and returns once the signal has fired. */
  run(stopping: AbortSignal): Promise<unknown>;
}

// A hold that runs out, unlike a lock, is not kept by a frozen process.
const HOLD = "now() + interval '10 seconds'";

function takeSql(chores: Record<string, Chore>): string {
  const rows = Object.entries(chores).map(([name, { when }]) =>
    typeof when === 'number' ? `('${name}', ${when}, true)` : `('${name}', 0, EXISTS (${when}))`,
  );
  return `
    INSERT INTO upkeep (name, due_at, held_until)
    SELECT name, now() + seconds * interval '1 second', ${HOLD}
    FROM (VALUES ${rows.join()}) AS chore (name, seconds, has_work)
    WHERE has_work AND name <> ALL ($1)
      AND NOT EXISTS (SELECT FROM upkeep WHERE name = chore.name AND greatest(due_at, held_until) > now())
    ORDER BY name
    ON CONFLICT (name) DO UPDATE SET due_at = excluded.due_at, held_until = excluded.held_until
      WHERE greatest(upkeep.due_at, upkeep.held_until) <= now()
    RETURNING name`;
}

/** Runs each chore when it is due, on one process at a time among all that share the database, until the signal. */
export async function runUpkeep(chores: Record<string, Chore>, signal: AbortSignal): Promise<void> {
  const running = new Map<string, Promise<void>>();
  const take = hotStatement<{ name: string }>(takeSql(chores));

  async function perform(name: string): Promise<void> {
    const fail = (error: unknown): void => logFault(error, 'a chore failed', { chore: name });
    await chores[name]!.run(signal).catch(fail);
    await pool.query('UPDATE upkeep SET held_until = NULL WHERE name = $1', [name]).catch(fail);
    running.delete(name);
  }

  async function tick(): Promise<void> {
    for (const name of running.keys())
      await pool.query(`UPDATE upkeep SET held_until = ${HOLD} WHERE name = $1 AND held_until IS NOT NULL`, [name]);
    if (signal.aborted) return;
    for (const { name } of await take([...running.keys()])) running.set(name, perform(name));
  }

  if (Object.keys(chores).length === 0) return;
  while (!signal.aborted || running.size > 0) {
    await tick().catch((error: unknown) => logFault(error, 'chores could not be taken'));
    if (signal.aborted) await Promise.race([Promise.all(running.values()), sleep(1000)]);
    else await pauseToBeat(LOOK_MS, signal);
  }
}
