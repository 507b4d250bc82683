export { Catalogue as default } from '@/components/catalogue/catalogue';

export const metadata = { title: 'Event catalogue' };
