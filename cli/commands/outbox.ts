import { outboxTableSql } from '@/lib/contracts/outbox-table';
import { parseInput } from '@/lib/contracts/parse-input';
import { outboxConnection } from '@/lib/contracts/source';

export function outboxSql(options: { table?: string }): void {
  process.stdout.write(outboxTableSql(parseInput(outboxConnection.pick({ table: true }), options).table));
}
