export { DeadLetters as default } from '@/components/deliveries/dead-letters';

export const metadata = { title: 'Dead letters' };
