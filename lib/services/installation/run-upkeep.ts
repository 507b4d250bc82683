import { setTimeout as sleep } from 'node:timers/promises';
import { pool } from '@/lib/infra/database';
import { logFault } from '@/lib/infra/logger';
import { pause } from '@/lib/infra/pause';

export interface Chore {
  everySeconds: number;
  /** A long chore works in steps and returns once the signal has fired. */
  run(stopping: AbortSignal): Promise<unknown>;
}

// A hold that runs out, unlike a lock, is not kept by a frozen process.
const HOLD = "now() + interval '10 seconds'";

const TAKE = `
  INSERT INTO upkeep (name, due_at, held_until)
  SELECT name, now() + seconds * interval '1 second', ${HOLD}
  FROM unnest($1::text[], $2::int[]) AS chore (name, seconds)
  WHERE NOT EXISTS (SELECT FROM upkeep WHERE name = chore.name AND greatest(due_at, held_until) > now())
  ORDER BY name
  ON CONFLICT (name) DO UPDATE SET due_at = excluded.due_at, held_until = excluded.held_until
    WHERE greatest(upkeep.due_at, upkeep.held_until) <= now()
  RETURNING name`;

/** Runs each chore when it is due, on one process at a time among all that share the database, until the signal. */
export async function runUpkeep(chores: Record<string, Chore>, signal: AbortSignal): Promise<void> {
  const running = new Map<string, Promise<void>>();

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
    const idle = Object.keys(chores).filter((name) => !running.has(name));
    const values = [idle, idle.map((name) => chores[name]!.everySeconds)];
    const { rows } = await pool.query<{ name: string }>({ name: 'take-chores', text: TAKE, values });
    for (const { name } of rows) running.set(name, perform(name));
  }

  if (Object.keys(chores).length === 0) return;
  while (!signal.aborted || running.size > 0) {
    await tick().catch((error: unknown) => logFault(error, 'chores could not be taken'));
    if (signal.aborted) await Promise.race([Promise.all(running.values()), sleep(1000)]);
    else await pause(1000, signal);
  }
}
