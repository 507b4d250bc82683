export { Policy as default } from '@/components/privacy/policy';

export const metadata = { title: 'Retention and approval' };
