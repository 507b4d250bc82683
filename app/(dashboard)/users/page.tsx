export { Users as default } from '@/components/admin/users';

export const metadata = { title: 'Users' };
