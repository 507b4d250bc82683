import type { Permission } from '@/lib/contracts/permissions';

export const PAGES: { href: string; label: string; needs: Permission }[] = [
  { href: '/subscriptions', label: 'Subscriptions', needs: 'read' },
  { href: '/deliveries', label: 'Delivery log', needs: 'read' },
  { href: '/dead-letters', label: 'Dead letters', needs: 'triage' },
  { href: '/alerts', label: 'Alerts', needs: 'read' },
  { href: '/api-keys', label: 'API keys', needs: 'manage' },
  { href: '/audit', label: 'Audit log', needs: 'manage' },
];
