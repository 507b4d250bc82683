import type { Subscription } from '@/lib/contracts/subscription';

export const LEVEL_NAMES = { ids: 'Record ids only', minimal: 'The minimum', full: 'Everything' };

export function phiText({ phi, phi_fields }: Pick<Subscription, 'phi' | 'phi_fields'>): string {
  return LEVEL_NAMES[phi] + (phi === 'minimal' && phi_fields.length > 0 ? `, and ${phi_fields.join(', ')}` : '');
}
