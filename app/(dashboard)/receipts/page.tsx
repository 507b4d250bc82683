export { ReceiptLog as default } from '@/components/receipts/receipt-log';

export const metadata = { title: 'Receipts' };
