export { NewSource as default } from '@/components/sources/new-source';

export const metadata = { title: 'New source' };
