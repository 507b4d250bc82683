import { expect, test } from 'vitest';
import { addressProblem, checkUrl, parseNetworks } from './address-policy';

// These are pure functions: no address here is ever dialled.
const strict = { allowHttp: false, allowNetworks: [] };

test.each(
  '127.0.0.1 0.0.0.0 10.1.2.3 172.16.0.1 192.168.0.1 100.64.0.1 169.254.1.1 224.0.0.1 :: ::1 ::7f00:1 ::ffff:127.0.0.1 64:ff9b::7f00:1 2002:7f00:1:: fd00::1 fe80::1'.split(
    ' ',
  ),
)('%s is not public', (address) => expect(addressProblem(address, strict)).toContain('CAREHOOK_ALLOW_NETWORKS'));

test('public and allowed addresses pass, and only those', () => {
  const policy = { ...strict, allowNetworks: parseNetworks('127.0.0.0/24, ::1') };
  expect(
    ['100.128.0.1', '2a00::1', '127.0.0.9', '::ffff:127.0.0.9', '::1'].map((address) =>
      addressProblem(address, policy),
    ),
  ).toEqual(Array(5).fill(null));
  expect(addressProblem('127.0.1.1', policy)).not.toBeNull();
});

test.each(['https://2130706433/', 'https://0x7f.1/', 'https://[::1]/', 'https://LOCALHOST./', 'https://a.localhost/'])(
  '%s is seen to be loopback',
  (url) => {
    expect(checkUrl(url, strict).problem).toContain('CAREHOOK_ALLOW_NETWORKS');
  },
);
