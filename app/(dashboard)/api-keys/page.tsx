export { ApiKeys as default } from '@/components/admin/api-keys';

export const metadata = { title: 'API keys' };
