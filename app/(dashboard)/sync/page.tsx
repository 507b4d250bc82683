export { SyncLedger as default } from '@/components/sync/sync-ledger';

export const metadata = { title: 'Write-back' };
