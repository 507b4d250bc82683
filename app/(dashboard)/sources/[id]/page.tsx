export { SourceDetail as default } from '@/components/sources/source-detail';

export const metadata = { title: 'Source' };
