export { SourceList as default } from '@/components/sources/source-list';

export const metadata = { title: 'Sources' };
