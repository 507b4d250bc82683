export { SubscriptionDetail as default } from '@/components/subscriptions/subscription-detail';

export const metadata = { title: 'Subscription' };
