export { EditSubscription as default } from '@/components/subscriptions/edit-subscription';

export const metadata = { title: 'Edit subscription' };
