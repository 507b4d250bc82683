import type { AddressPolicy } from '@/lib/domain/address-policy';
import { settings } from '../settings';

export function addressPolicy(): AddressPolicy {
  return { allowHttp: settings().CAREHOOK_ALLOW_HTTP, allowNetworks: settings().CAREHOOK_ALLOW_NETWORKS };
}
