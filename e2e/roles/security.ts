export const allowed = {
  anyone: 'getSignIn giveCode',
  'superadmin admin': 'getAuditHead verifyAudit',
  superadmin: 'getEncryption rotateEncryptionKey getSignInPolicy setSignInPolicy',
  people: 'getSecondFactor beginSecondFactor confirmSecondFactor renewRecoveryCodes removeSecondFactor',
};

const code = { code: '123456' };

export const furnish = () => ({
  bodies: {
    setSignInPolicy: { second_factor: 'optional' },
    confirmSecondFactor: code,
    renewRecoveryCodes: code,
    removeSecondFactor: code,
  },
});

export const withoutValidInput = [
  'beginSecondFactor',
  'confirmSecondFactor',
  'renewRecoveryCodes',
  'removeSecondFactor',
];
