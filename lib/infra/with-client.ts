import pg from 'pg';
import { StartupError } from './startup-error';

/** A connection of its own, for work that runs before the pool exists or for longer than the pool allows. */
export async function withClient<T>(connectionString: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  // A connection that breaks reports through its query; unheard, it would end the process.
  const client = new pg.Client({ connectionString, connectionTimeoutMillis: 10_000 }).on('error', () => undefined);
  await client.connect().catch((error: NodeJS.ErrnoException) => {
    throw new StartupError(`Cannot connect to the database in DATABASE_URL: ${error.message || error.code}`);
  });
  return work(client).finally(() => client.end());
}
