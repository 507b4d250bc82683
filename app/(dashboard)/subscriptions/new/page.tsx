export { NewSubscription as default } from '@/components/subscriptions/new-subscription';

export const metadata = { title: 'New subscription' };
