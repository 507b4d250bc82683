export { Security as default } from '@/components/security/security';

export const metadata = { title: 'Security' };
