import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { environment } from 'ndreduce';
import { expect, test } from 'vitest';
import { ENTRIES } from '../support/entries.js';
import { expectedSmoke, smoke } from '../support/smoke.js';
import promised from './exports.json';

test.each(ENTRIES)('%s exports what it has promised', async (entry) => {
  expect(Object.keys(await import(entry)).sort()).toEqual(promised[entry]);
});

function runNode({ flags = [], before = '', shell = 'true', body = `(${smoke})(nd)` }) {
  const script = `${before}; const nd = require('ndreduce'); console.log(JSON.stringify(${body}))`;
  const command = [`${shell} && exec "$@"`, 'sh', process.execPath, ...flags, '-e', script];
  return JSON.parse(execFileSync('sh', ['-c', ...command], { stdio: 'pipe' }));
}

test.each([
  ['without code generation', { flags: ['--disallow-code-generation-from-strings'] }, 'simd'],
  ['without WebAssembly', { before: 'delete globalThis.WebAssembly' }, 'js'],
  [
    'where WebAssembly gets no memory',
    { before: 'WebAssembly.Memory = class { constructor() { throw new RangeError(); } }' },
    'js',
  ],
  [
    'where it may not be compiled',
    { before: 'WebAssembly.Module = class { constructor() { throw new Error(); } }' },
    'js',
  ],
])('it works %s', (_name, setting, backend) => {
  const flags = [...(setting.flags ?? []), '--no-addons'];
  expect(runNode({ ...setting, flags })).toEqual(expectedSmoke(backend));
  const { engine } = environment();
  expect(runNode(setting)).toEqual(expectedSmoke(engine === 'native' ? 'simd' : backend));
});

test.runIf(process.platform === 'linux')('it works in 4 GB of address space', () => {
  expect(runNode({ shell: 'ulimit -v 4000000' }).results).toEqual(expectedSmoke().results);
});

test('importing it touches no WebAssembly', () => {
  const before =
    'const touched = []; WebAssembly = new Proxy(WebAssembly, { get: (real, key) => touched.push(key) && real[key] })';
  expect(runNode({ before, body: 'touched' })).toEqual([]);
});

function gzippedBytes(contents) {
  const settings = { bundle: true, minify: true, format: 'esm', write: false, packages: 'bundle' };
  const external = ['node:*', 'tinybench', 'tinypool', 'ndarray', 'bullmq'];
  const [bundle] = buildSync({
    stdin: { contents, resolveDir: '.' },
    ...settings,
    external,
  }).outputFiles;
  return gzipSync(bundle.contents).length;
}

test('a bundle of everything is under 298 kB gzipped', () => {
  expect(
    gzippedBytes(ENTRIES.map((entry, i) => `export * as all${i} from '${entry}';`).join('')),
  ).toBeLessThan(298_000);
});

test('a bundle of sum alone is under 79 kB gzipped', () => {
  expect(gzippedBytes("export { sum } from 'ndreduce'")).toBeLessThan(79_000);
});
