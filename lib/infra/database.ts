import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { type Prisma, PrismaClient } from './generated/client';
import { logFault } from './logger';

export type Transaction = Prisma.TransactionClient;

/** For the few hot statements. Everything else goes through `prisma`, which shares this pool. */
export let pool: pg.Pool;
export let prisma: PrismaClient;

export function connectDatabase(connectionString: string): void {
  pool = new pg.Pool({
    connectionString,
    max: 12,
    // With no limit, a request would hang for as long as the database is away.
    connectionTimeoutMillis: 4000,
    query_timeout: 30_000,
    idleTimeoutMillis: 60_000,
    keepAlive: true,
    application_name: 'carehook',
    // Prisma's adapter takes every connection to be in UTC. JIT only slows statements as short as ours.
    options: '-c timezone=UTC -c jit=off -c idle_in_transaction_session_timeout=60s',
  });
  pool.on('error', (error) => logFault(error, 'an idle database connection was lost'));
  // A connection that breaks while it is lent out reports through its query; unheard, it would end the process.
  pool.on('connect', (client) => client.on('error', () => undefined));
  prisma = new PrismaClient({ adapter: new PrismaPg(pool), transactionOptions: { maxWait: 5000, timeout: 60_000 } });
}

export async function disconnectDatabase(): Promise<void> {
  await prisma.$disconnect();
  await pool.end();
}

export function transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
  return prisma.$transaction(work);
}
