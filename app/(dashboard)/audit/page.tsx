export { AuditLog as default } from '@/components/admin/audit-log';

export const metadata = { title: 'Audit log' };
