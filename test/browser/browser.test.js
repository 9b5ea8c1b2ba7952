import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { serve } from '../../examples/web/serve.js';
import { expectedSmoke, smoke } from '../support/smoke.js';

const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
  ['chromium', 'chromium-browser'].map((name) => join(folder, name)),
);
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
if (!executablePath) throw new Error('Install Chromium, or set CHROMIUM to its path.');

const args = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];
const browser = await chromium.launch({ executablePath, args });
afterAll(() => browser.close());

const PRELUDE = `import * as nd from '/ndreduce/index.js'; const outcome = (${smoke})(nd);`;
const SCRIPTS = {
  'in-page.js': `${PRELUDE} document.title = JSON.stringify(outcome);`,
  'in-worker.js': `${PRELUDE} postMessage(outcome);`,
  'in-many.js': `globalThis.process = { env: {} }; // As some bundlers leave it.
    const nd = await import('/ndreduce/index.js');
    const tiles = Array.from({ length: 200 }, () => nd.ones([256, 256]));
    const others = Array.from({ length: 20 }, () => new WebAssembly.Memory({ initial: 1 })).length;
    const { backend } = nd.sum.explain(tiles.at(-1));
    document.title = JSON.stringify({ backend, sum: nd.sum(tiles.at(-1)).get(), others });`,
  'via-worker.js': `new Worker('in-worker.js', { type: 'module' }).onmessage = ({ data }) => { document.title = JSON.stringify(data); };`,
};

async function open(policy, path) {
  const headers = policy ? { 'content-security-policy': policy } : {};
  const { server, url } = await serve(0, headers);
  const page = await browser.newPage();
  onTestFinished(async () => {
    await page.close();
    server.close();
  });
  await page.context().route(/\/(in|via)-\w+\.\w+$/, (route) => {
    const name = route.request().url().split('/').at(-1);
    const html = `<script type="module" src="${name.replace('.html', '.js')}"></script>`;
    return route.fulfill({
      headers,
      contentType: SCRIPTS[name] ? 'text/javascript' : 'text/html',
      body: SCRIPTS[name] ?? html,
    });
  });
  await page.goto(url + path);
  return page;
}

test.each([
  ['in a page', 'in-page.html', undefined, 'simd'],
  ['in a Web Worker', 'via-worker.html', undefined, 'simd'],
  ['under a strict policy', 'in-page.html', "default-src 'self'", 'js'],
  ['in a Web Worker under a strict policy', 'via-worker.html', "default-src 'self'", 'js'],
  [
    'under a policy that allows WebAssembly',
    'in-page.html',
    "default-src 'self' 'wasm-unsafe-eval'",
    'simd',
  ],
])('the reductions run %s', async (_name, path, policy, backend) => {
  const page = await open(policy, path);
  await expect.poll(() => page.title(), { timeout: 30_000 }).toMatch(/^\{/);
  expect(JSON.parse(await page.title())).toEqual(expectedSmoke(backend));
});

test('many large arrays leave WebAssembly memories for the kernels and for the page', async () => {
  const page = await open(undefined, 'in-many.html');
  await expect.poll(() => page.title(), { timeout: 30_000 }).toMatch(/^\{/);
  expect(JSON.parse(await page.title())).toEqual({ backend: 'simd', sum: 65536, others: 20 });
});

test('the example page shows the backend and the time of the reduction that is picked', async () => {
  const page = await open(undefined, '');
  await page.selectOption('#reduction', 'stdev');
  expect(await page.textContent('#status')).toMatch(/^stdev: backend simd, [\d.]+ ms/);
  if (process.env.SCREENSHOT)
    await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
});
