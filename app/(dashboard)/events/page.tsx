export { EventLog as default } from '@/components/events/event-log';

export const metadata = { title: 'Events' };
