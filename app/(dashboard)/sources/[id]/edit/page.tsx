export { EditSource as default } from '@/components/sources/edit-source';

export const metadata = { title: 'Edit source' };
