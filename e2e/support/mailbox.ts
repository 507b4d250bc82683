import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect } from '@playwright/test';
import { SMTPServer } from 'smtp-server';

/** A real SMTP server on loopback that wants a password and knows no `nobody@`. */
export async function startMailbox() {
  const password = 'p@ss word';
  const mailbox = { mails: [], refusing: false };
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: (auth, _, done) => (auth.password === password ? done(null, { user: 'lab' }) : done(new Error('No'))),
    onMailFrom: (_from, _, done) => done(mailbox.refusing ? new Error('Not now') : undefined),
    onRcptTo: ({ address }, _, done) => done(address.startsWith('nobody@') ? new Error('Unknown') : undefined),
    async onData(stream, { envelope }, done) {
      const raw = (await text(stream)).replaceAll('=\r\n', '');
      const to = envelope.rcptTo.map(({ address }) => address).sort();
      mailbox.mails.push({ to, subject: /^Subject: (.*)/m.exec(raw)[1], raw });
      done();
    },
  });
  const listener = server.on('error', () => undefined).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  return Object.assign(mailbox, {
    url: `smtp://lab:${encodeURIComponent(password)}@127.0.0.1:${listener.address().port}`,
    async received(count) {
      await expect.poll(() => mailbox.mails.length, { intervals: [50] }).toBeGreaterThanOrEqual(count);
      return mailbox.mails[count - 1];
    },
    close: () => server.close(),
  });
}
