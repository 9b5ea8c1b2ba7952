import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { launch } from 'puppeteer-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { serve } from '../../examples/web/serve.js';
import { expectedSmoke, smoke } from '../support/smoke.js';

/** The path in a setting, or else the first of the commands on `PATH`. */
function find(setting, commands) {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    commands.map((name) => join(folder, name)),
  );
  const path = process.env[setting] ?? onPath.find(existsSync);
  if (!path) throw new Error(`Install ${commands[0]}, or set ${setting} to its path.`);
  return path;
}

const LAUNCHERS = {
  Chromium: () =>
    launch({
      executablePath: find('CHROMIUM', ['chromium', 'chromium-browser']),
      args: [
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
        '--disable-quic',
        // Chromium will not start as root with its sandbox.
        ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      ],
    }),
  Firefox: () =>
    launch({
      browser: 'firefox',
      executablePath: find('FIREFOX', ['firefox-esr', 'firefox']),
    }),
};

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

/** Opens a page of the example's server, which here also serves each script, and a page that runs it. */
async function open(browser, policy, path) {
  const headers = policy ? { 'content-security-policy': policy } : {};
  const { server, url } = await serve(0, headers);
  const [serveExample] = server.listeners('request');
  server.removeAllListeners('request').on('request', (request, response) => {
    const name = request.url.slice(1);
    const script = name.replace('.html', '.js');
    if (!SCRIPTS[script]) return serveExample(request, response);
    response.writeHead(200, {
      ...headers,
      'content-type': name === script ? 'text/javascript' : 'text/html',
    });
    response.end(SCRIPTS[name] ?? `<!doctype html><script type="module" src="${script}"></script>`);
  });
  const page = await browser.newPage();
  onTestFinished(async () => {
    await page.close();
    server.close();
  });
  await page.goto(url + path);
  return page;
}

describe.each(Object.keys(LAUNCHERS))('in %s', (name) => {
  let browser;
  beforeAll(async () => {
    browser = await LAUNCHERS[name]();
  });
  afterAll(() => browser?.close());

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
    const page = await open(browser, policy, path);
    await expect.poll(() => page.title(), { timeout: 30_000 }).toMatch(/^\{/);
    expect(JSON.parse(await page.title())).toEqual(expectedSmoke(backend));
  });

  test('many large arrays leave WebAssembly memories for the kernels and for the page', async () => {
    const page = await open(browser, undefined, 'in-many.html');
    await expect.poll(() => page.title(), { timeout: 30_000 }).toMatch(/^\{/);
    expect(JSON.parse(await page.title())).toEqual({ backend: 'simd', sum: 65536, others: 20 });
  });

  test('the example page shows the backend and the time of the reduction that is picked', async () => {
    const page = await open(browser, undefined, '');
    await page.waitForFunction(() =>
      document.querySelector('#status').textContent.includes('backend'),
    );
    await page.select('#reduction', 'stdev');
    expect(await page.$eval('#status', ({ textContent }) => textContent)).toMatch(
      /^stdev: backend simd, [\d.]+ ms for both, on the wasm engine/,
    );
    if (process.env.SCREENSHOT)
      await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
  });
});
