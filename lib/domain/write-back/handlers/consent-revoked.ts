import type { Handler } from '../handler';

export const consentRevoked: Handler = {
  resourceType: 'Consent',
  idField: 'canvasConsentId',
  change: (_data, flavour) => ({ field: 'status', value: flavour === 'canvas' ? 'rejected' : 'inactive' }),
  canvas: { createsAgain: true },
};
