import { spawnSync } from 'node:child_process';
import { VERIFYING_SAMPLES } from '@/components/subscriptions/verifying-samples';
import { expect, test } from '../support/fixtures';

const RUNNERS = {
  Node: (code) => [
    process.execPath,
    [
      '--input-type=module',
      '-e',
      `${code}\nconst [secret, headers, body] = JSON.parse(process.argv[1]);\nverify(secret, headers, Buffer.from(body));`,
    ],
  ],
  Python: (code) => [
    'python3',
    [
      '-c',
      `${code}\nimport sys\nsecret, headers, body = json.loads(sys.argv[1])\nverify(secret, headers, body.encode())`,
    ],
  ],
};

for (const [language, runner] of Object.entries(RUNNERS)) {
  test(`the dashboard's ${language} samples accept a real delivery and refuse a changed one`, async ({
    api,
    receiver,
  }) => {
    test.skip(Boolean(spawnSync(runner('')[0], ['--version']).error), `${language} is not installed`);
    for (const [profile, samples] of Object.entries(VERIFYING_SAMPLES)) {
      const { path } = await api.subscribe(receiver.url, { profile });
      const { secret } = await api.post(`${path}/rotate-secret`);
      await api.post(`${path}/test`, { data: { name: 'Søren 李' } });
      const { headers, body } = receiver.requests.at(-1);
      const [command, args] = runner(samples[language]);
      const run = (text) =>
        spawnSync(command, [...args, JSON.stringify([secret, headers, text])], { encoding: 'utf8' }).stderr;
      expect(run(body), profile).toBe('');
      expect(run(`${body} `), profile).toMatch(/Error: (Bad|No matching) signature/);
    }
  });
}
