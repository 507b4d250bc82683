import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { type Prisma, PrismaClient } from './generated/client';
import { logFault } from './logger';

export type Transaction = Prisma.TransactionClient;

/** For hand-written statements. Everything else goes through `prisma`, which shares this pool. */
export let pool: pg.Pool;
export let prisma: PrismaClient;
let hotPool: pg.Pool;

// A plan that is kept was perhaps made while the tables were empty, when reading them whole looks cheapest.
const ALWAYS_BY_INDEX = [
  'plan_cache_mode=force_generic_plan',
  'enable_seqscan=off',
  'enable_bitmapscan=off',
  'enable_hashjoin=off',
  'enable_mergejoin=off',
];

function openPool(connectionString: string, max: number, own: string[] = []): pg.Pool {
  // Prisma's adapter takes every connection to be in UTC. JIT only slows statements as short as ours.
  const options = ['timezone=UTC', 'jit=off', 'idle_in_transaction_session_timeout=60s', ...own];
  const opened = new pg.Pool({
    connectionString,
    max,
    // With no limit, a request would hang for as long as the database is away.
    connectionTimeoutMillis: 4000,
    query_timeout: 30_000,
    idleTimeoutMillis: 60_000,
    keepAlive: true,
    application_name: 'carehook',
    options: options.map((option) => `-c ${option}`).join(' '),
  });
  opened.on('error', (error) => logFault(error, 'an idle database connection was lost'));
  // A connection that breaks while it is lent out reports through its query; unheard, it would end the process.
  return opened.on('connect', (client) => client.on('error', () => undefined));
}

export function connectDatabase(connectionString: string): void {
  pool = openPool(connectionString, 10);
  // Postgres gives up before the client does, or else a statement that was answered with a 503 could still commit.
  hotPool = openPool(connectionString, 4, [...ALWAYS_BY_INDEX, 'statement_timeout=25s']);
  prisma = new PrismaClient({ adapter: new PrismaPg(pool), transactionOptions: { maxWait: 5000, timeout: 60_000 } });
}

export async function disconnectDatabase(): Promise<void> {
  await prisma.$disconnect();
  await Promise.all([pool.end(), hotPool.end()]);
}

let statements = 0;

/**
 * A statement that runs all the time and finds its rows by index. It is planned once for each connection, and has
 * connections of its own, so that slow pages and tasks hold up neither intake nor delivery.
 */
export function hotStatement<Row extends pg.QueryResultRow>(text: string): (...values: unknown[]) => Promise<Row[]> {
  const name = `hot-${statements++}`;
  return async (...values) => (await hotPool.query<Row>({ name, text, values })).rows;
}

export function transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
  return prisma.$transaction(work);
}
