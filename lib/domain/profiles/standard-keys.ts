import { createHmac, createPrivateKey, createPublicKey, type KeyObject, randomBytes, sign, verify } from 'node:crypto';
import { sameText } from './same-text';

// The keys of Standard Webhooks: whsec_ for HMAC, and whsk_ (private) with whpk_ (public) for Ed25519.

// What DER puts before the 32 bytes of an Ed25519 key (RFC 8410).
const PKCS8 = Buffer.from('302e020100300506032b657004220420', 'hex');
const SPKI = Buffer.from('302a300506032b6570032100', 'hex');

const bytesOf = (key: string): Buffer => Buffer.from(key.replace(/^wh(sec|sk|pk)_/, ''), 'base64');

/** A private key is its 32-byte seed, which libsodium and Svix follow with the public key. */
function privateKey(key: string): KeyObject {
  return createPrivateKey({ key: Buffer.concat([PKCS8, bytesOf(key).subarray(0, 32)]), format: 'der', type: 'pkcs8' });
}

export function isSigningKey(key: string): boolean {
  return key.startsWith('whsk_');
}

/** The `whpk_` key with which receivers verify what a `whsk_` key signs. */
export function publicKeyOf(signingKey: string): string {
  const der = createPublicKey(privateKey(signingKey)).export({ format: 'der', type: 'spki' });
  return `whpk_${der.subarray(SPKI.length).toString('base64')}`;
}

/** It fits every profile and scheme. */
export function newSecret(): string {
  return `whsec_${randomBytes(32).toString('base64')}`;
}

export function newSigningKey(): string {
  const seed = randomBytes(32);
  return `whsk_${Buffer.concat([seed, bytesOf(publicKeyOf(seed.toString('base64')))]).toString('base64')}`;
}

export function signWith(key: string, prefix: string, body: Buffer): string {
  if (!isSigningKey(key))
    return `v1,${createHmac('sha256', bytesOf(key)).update(prefix).update(body).digest('base64')}`;
  return `v1a,${sign(null, Buffer.concat([Buffer.from(prefix), body]), privateKey(key)).toString('base64')}`;
}

/** The key decides the algorithm, so a public key can never be passed off as an HMAC secret. */
export function isSignedWith(key: string, signatures: string[], prefix: string, body: Buffer): boolean {
  if (verifyingKeyProblem(key)) return false;
  if (!key.startsWith('whpk_')) {
    // Ed25519 is deterministic, so a private key checks a signature by making it again.
    const expected = signWith(key, prefix, body);
    return signatures.some((given) => sameText(given, expected));
  }
  const publicKey = createPublicKey({ key: Buffer.concat([SPKI, bytesOf(key)]), format: 'der', type: 'spki' });
  const signed = Buffer.concat([Buffer.from(prefix), body]);
  return signatures.some(
    (given) => given.startsWith('v1a,') && verify(null, signed, publicKey, Buffer.from(given.slice(4), 'base64')),
  );
}

export function signingKeyProblem(key: string): string | null {
  const bytes = bytesOf(key);
  const isBase64 = /^wh(sec|sk)_[A-Za-z0-9+/]+={0,2}$/.test(key);
  if (!isSigningKey(key)) {
    return isBase64 && bytes.length >= 24 && bytes.length <= 64
      ? null
      : 'Must be "whsec_" followed by 24 to 64 bytes in base64';
  }
  const fits = bytes.length === 32 || (bytes.length === 64 && bytes.subarray(32).equals(bytesOf(publicKeyOf(key))));
  return isBase64 && fits ? null : 'Must be "whsk_" followed by an Ed25519 private key in base64';
}

export function verifyingKeyProblem(key: string): string | null {
  if (!key.startsWith('whpk_')) return signingKeyProblem(key);
  return /^whpk_[A-Za-z0-9+/]{43}=?$/.test(key) ? null : 'Must be "whpk_" followed by 32 bytes in base64';
}
