import { readFileSync } from 'node:fs';
import { catalogue } from '@/lib/domain/catalogue';
import { packageRoot } from '@/lib/infra/package-root';
import { expect, test as base } from '../support/fixtures';
import { startReceiver } from '../support/receiver';

const PAGE = `<script type="module">import * as carehook from '/browser.js'; window.carehook = carehook;</script>`;
const events = catalogue.filter(({ group }) => group === 'Scribe').map(({ name, example }) => [name, example]);
const examples = Object.fromEntries(events);

const test = base.extend({
  /** Three origins, each serving a page that loads carehook/browser. */
  origins: async ({}, use) => {
    const sites = await Promise.all([1, 2, 3].map(() => startReceiver()));
    for (const site of sites) {
      site.respond = (response, { url }) =>
        url === '/browser.js'
          ? response.setHeader('content-type', 'text/javascript').end(readFileSync(`${packageRoot}/dist/browser.js`))
          : response.setHeader('content-type', 'text/html').end(PAGE);
    }
    await use(sites.map(({ url }) => new URL(url).origin));
    for (const site of sites) site.close();
  },
});

async function addFrame(page, src) {
  const add = (src) =>
    new Promise((onload) => document.body.append(Object.assign(document.createElement('iframe'), { src, onload })));
  await page.evaluate(add, src);
  return page.frame({ url: src });
}

const send = (frame, parentOrigin, list) =>
  frame.evaluate(
    ([parentOrigin, list]) => {
      for (const [event, data] of list) window.carehook.createScribeSender({ parentOrigin }).send(event, data);
    },
    [parentOrigin, list],
  );

test("a scribe's frame delivers its five events to the parent, and no one else is heard", async ({ page, origins }) => {
  const [emr, scribe, third] = origins;
  await page.goto(emr);
  const frame = await addFrame(page, `${scribe}/scribe`);
  const [sibling, stranger] = [await addFrame(page, `${scribe}/other`), await addFrame(page, `${third}/`)];
  await page.evaluate((origin) => {
    const names = ['Started', 'Ended', 'Completed', 'Failed', 'Expired'].map((name) => `onSession${name}`);
    const into = (calls) => Object.fromEntries(names.map((name) => [name, (value) => calls.push([name, value])]));
    Object.assign(window, { calls: [], pinned: [], messages: 0 });
    window.stopListening = window.carehook.listenToScribe({ origin, ...into(window.calls) });
    window.carehook.listenToScribe({ origin, frame: document.querySelector('iframe'), ...into(window.pinned) });
    window.addEventListener('message', () => window.messages++);
  }, `${scribe}/scribe`);
  const arrived = (count) => expect.poll(() => page.evaluate('messages')).toBe(count);

  await send(stranger, emr, events);
  await send(frame, third, events);
  await frame.evaluate(() =>
    [null, 'text', { type: 'medscribealliance:session.failed' }].forEach((junk) => parent.postMessage(junk, '*')),
  );
  await send(frame, emr, events);
  await arrived(13);
  const expected = [
    ['onSessionStarted', examples['session.started']],
    ['onSessionEnded', examples['session.ended']],
    ['onSessionCompleted', examples['session.completed']],
    ['onSessionFailed', examples['session.failed'].error],
    ['onSessionExpired', examples['session.expired']],
  ];
  expect(await page.evaluate('calls')).toEqual(expected);

  await page.evaluate('stopListening()');
  await send(sibling, emr, events);
  await arrived(18);
  expect(await page.evaluate('[calls, pinned]')).toEqual([expected, expected]);
  await expect(send(frame, '*', events)).rejects.toThrow('exact origin');
});
