import type { ReactNode } from 'react';
import type { Receipt } from '@/lib/contracts/operations/receipts';
import { Status } from '../ui/status';

export function ReceiptStatus({ of: { status, duplicate, reprocessed_as } }: { of: Receipt }): ReactNode {
  return <Status of={reprocessed_as ? 'reprocessed' : duplicate ? 'repeat' : status} />;
}
