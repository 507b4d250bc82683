import { describe, expect, test } from 'vitest';
import { PROFILE_NAMES } from '@/lib/contracts/profile-names';
import { profileNamed } from '.';
import { standard } from './standard';
import { newSigningKey, publicKeyOf, signWith } from './standard-keys';

const NOW = 1_800_000_000;
const [OLD, NEW, OTHER] = [1, 2, 3].map((fill) => `whsec_${Buffer.alloc(32, fill).toString('base64')}`);
const data = Buffer.from('{"id":7311405982217364019,"dose":0.250,"name":"Søren 李"}');
const message = {
  id: 'uuid',
  eventId: 'own',
  deliveryId: 'delivery',
  subscriptionId: 'sub',
  type: 'case.created',
  timestamp: new Date(0),
  data,
};

function signed(profile, secrets, changed = {}) {
  const body = profile.body(message);
  const headers = new Headers({ ...profile.headers(message, body, secrets, NOW), ...changed });
  return { body, header: (name) => headers.get(name) ?? undefined };
}

describe.each(PROFILE_NAMES)('%s', (name) => {
  const profile = profileNamed(name);
  const request = signed(profile, [OLD]);
  const timed = name !== 'openchs';

  test('accepts its own signature, and either secret of a rotation on either side', () => {
    expect(profile.verify(request, [NEW, OLD], NOW)).toBeNull();
    for (const secret of [OLD, NEW]) expect(profile.verify(signed(profile, [NEW, OLD]), [secret], NOW)).toBeNull();
  });

  test('refuses another secret, another body and missing headers', () => {
    expect(profile.verify(request, [OTHER], NOW)).toBe('signature_wrong');
    expect(profile.verify({ ...request, body: Buffer.from(`${request.body} `) }, [OLD], NOW)).toBe('signature_wrong');
    expect(profile.verify({ ...request, header: () => undefined }, [OLD], NOW)).toBe(
      timed ? 'timestamp_missing' : 'signature_missing',
    );
  });

  test('allows five minutes either way', () => {
    const stale = timed ? 'timestamp_stale' : null;
    expect([-301, -300, 300, 301].map((off) => profile.verify(request, [OLD], NOW + off))).toEqual([
      stale,
      null,
      null,
      stale,
    ]);
  });

  test('reads the type, the id and the very bytes', () => {
    const id = { standard: 'uuid', svix: 'uuid', delphos: 'uuid', ehrs: 'own', openchs: 'delivery' }[name];
    expect(profile.read(request)).toEqual({ type: name === 'svix' ? undefined : 'case.created', id, data });
  });
});

describe('Ed25519', () => {
  const key = newSigningKey();

  test('matches the second vector of RFC 8032', () => {
    const base64 = (hex) => Buffer.from(hex, 'hex').toString('base64');
    const seed = `whsk_${base64('4ccd089b28ff96da9db6c346ec114e0f5b8a319f35aba624da8cf6ed4fb8a6fb')}`;
    expect(publicKeyOf(seed)).toBe(
      `whpk_${base64('3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c')}`,
    );
    expect(signWith(seed, '', Buffer.from([0x72]))).toBe(
      `v1a,${base64('92a009a9f0d4cab8720e820b5f642540a2b27b5416503f8fb3762223ebdb69da085ac1e43e15996e458f3613d0f11d8c387b2eaeb4302aeeb00d291612bb0c00')}`,
    );
  });

  test('verifies with the public key, beside an HMAC secret', () => {
    const request = signed(standard, [key, OLD]);
    for (const each of [publicKeyOf(key), key, OLD]) expect(standard.verify(request, [each], NOW)).toBeNull();
    expect(standard.verify(request, [publicKeyOf(newSigningKey())], NOW)).toBe('signature_wrong');
  });

  test('refuses an HMAC made with the public key, and a signature that is cut short', () => {
    const publicKey = publicKeyOf(key);
    for (const request of [
      signed(standard, [publicKey.replace('whpk', 'whsec')]),
      signed(standard, [key], { 'webhook-signature': 'v1a,AA' }),
    ])
      expect(standard.verify(request, [publicKey], NOW)).toBe('signature_wrong');
  });

  test('signs only with a whole private key', () => {
    expect(standard.secretProblem(key)).toBeNull();
    for (const bad of [publicKeyOf(key), 'whsk_AAAA', `whsk_${Buffer.alloc(64).toString('base64')}`])
      expect(standard.secretProblem(bad)).toContain('Must be');
  });
});
