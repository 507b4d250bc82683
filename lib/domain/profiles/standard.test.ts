import { expect, test } from 'vitest';
import { standard } from './standard';

test('signs the vector that Standard Webhooks publishes', () => {
  const body = Buffer.from('{"test": 2432232314}');
  const headers = standard.headers(
    { id: 'msg_p5jXN8AQM9LWM0D4loKWxJek' },
    body,
    ['whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw'],
    1614265330,
  );
  expect(headers['webhook-signature']).toBe('v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=');
});
