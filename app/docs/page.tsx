export { Reference as default } from '@/components/reference/reference';

export const metadata = { title: 'API reference' };
