import type { ProfileName } from '@/lib/contracts/profile-names';

const STANDARD = {
  Node: `// npm install standardwebhooks
import { Webhook } from 'standardwebhooks';

// body: the raw bytes. headers: with lower-case names. Throws if the request is not genuine.
export function verify(secret, headers, body) {
  return new Webhook(secret).verify(body, headers);
}`,
  Python: `import base64, hashlib, hmac, json, time

# body: the raw bytes. headers: with lower-case names. Raises if the request is not genuine.
def verify(secret, headers, body):
    sent = headers["webhook-timestamp"]
    if abs(time.time() - int(sent)) > 300:
        raise ValueError("Stale request")
    key = base64.b64decode(secret.removeprefix("whsec_"))
    signed = f"{headers['webhook-id']}.{sent}.".encode() + body
    expected = b"v1," + base64.b64encode(hmac.digest(key, signed, hashlib.sha256))
    if not any(hmac.compare_digest(expected, given) for given in headers["webhook-signature"].encode().split()):
        raise ValueError("Bad signature")
    return json.loads(body)`,
};

/** `time` reads the same in both languages. */
function hexSamples(header: string, time: string | null, prefix = 'sha256='): typeof STANDARD {
  const [js, py] = [prefix.replace('T', '${sent}'), prefix.replace('T', '{sent}')];
  const Node = [
    "import { createHmac, timingSafeEqual } from 'node:crypto';\n",
    '// body: the raw bytes. headers: with lower-case names. Throws if the request is not genuine.',
    'export function verify(secret, headers, body) {',
    time &&
      `  const sent = ${time};\n  if (!(Math.abs(Date.now() / 1000 - sent) <= 300)) throw new Error('Stale request');`,
    `  const digest = createHmac('sha256', secret)${time ? '.update(`${sent}.`)' : ''}.update(body).digest('hex');`,
    `  const expected = Buffer.from(\`${js}\${digest}\`);`,
    '  // The second header is signed with the new secret while one is being rotated.',
    `  const given = [headers['${header}'], headers['${header}-next']].map((value) => Buffer.from(value ?? ''));`,
    '  if (!given.some((one) => one.length === expected.length && timingSafeEqual(one, expected)))',
    "    throw new Error('Bad signature');\n  return JSON.parse(body);\n}",
  ];
  const Python = [
    'import hashlib, hmac, json, time\n',
    '# body: the raw bytes. headers: with lower-case names. Raises if the request is not genuine.',
    'def verify(secret, headers, body):',
    time && `    sent = ${time}\n    if abs(time.time() - int(sent)) > 300:\n        raise ValueError('Stale request')`,
    `    digest = hmac.digest(secret.encode(), ${time ? "f'{sent}.'.encode() + " : ''}body, hashlib.sha256).hex()`,
    '    # The second header is signed with the new secret while one is being rotated.',
    `    given = [headers.get('${header}', ''), headers.get('${header}-next', '')]`,
    `    if not any(hmac.compare_digest(f'${py}{digest}'.encode(), one.encode()) for one in given):`,
    "        raise ValueError('Bad signature')\n    return json.loads(body)",
  ];
  return { Node: Node.filter(Boolean).join('\n'), Python: Python.filter(Boolean).join('\n') };
}

/** Code that a receiver can paste. */
export const VERIFYING_SAMPLES: Record<ProfileName, typeof STANDARD> = {
  standard: STANDARD,
  svix: STANDARD,
  ehrs: hexSamples('x-ehrs-signature', "headers['x-ehrs-timestamp']"),
  openchs: hexSamples('x-openchs-signature', null),
  medscribe: hexSamples('x-msa-signature', "headers['x-msa-signature'].split(',')[0].split('=')[1]", 't=T,v1='),
  delphos: hexSamples('x-webhook-signature', "headers['x-webhook-timestamp']"),
};
