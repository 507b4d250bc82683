export { SubscriptionList as default } from '@/components/subscriptions/subscription-list';

export const metadata = { title: 'Subscriptions' };
