export { DeliveryLog as default } from '@/components/deliveries/delivery-log';

export const metadata = { title: 'Delivery log' };
