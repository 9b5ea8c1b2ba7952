import { execFileSync, spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { environment } from 'ndreduce';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ENTRIES } from '../support/entries.js';
import { expectedSmoke, smoke } from '../support/smoke.js';

const folder = mkdtempSync(join(tmpdir(), 'ndreduce-install-'));
const copy = join(folder, 'source');
const tool = (name) => resolve('node_modules/.bin', name);
let tarball;

// The variables of the npm script that runs this test would point the inner npm at this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name),
  ),
);

function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

/** Packing builds, so it is done in a copy of the working tree, which is also a git repository. */
beforeAll(() => {
  const files = run('.', 'git', 'ls-files', '--cached', '--others', '--exclude-standard')
    .trim()
    .split('\n');
  for (const file of files.filter(existsSync)) cpSync(file, join(copy, file));
  run(copy, 'git', 'init');
  run(copy, 'git', 'add', '.');
  run(
    copy,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    'commit',
    '-m',
    'Copy',
  );
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'));
  cpSync('.cache/build', join(copy, '.cache/build'), { recursive: true });
  tarball = join(copy, run(copy, 'npm', 'pack', '--silent').trim().split('\n').at(-1));
});

afterAll(() => rmSync(folder, { recursive: true }));

test('the package is clean under publint and are-the-types-wrong', () => {
  expect(run(copy, tool('publint'), 'run', tarball, '--strict')).toMatch(/All good/);
  expect(
    run(copy, tool('attw'), tarball, '--profile', 'esm-only', '--no-definitely-typed'),
  ).toMatch(/ndreduce/);
});

const engineIn = (folder) =>
  run(folder, 'node', '-p', "require('ndreduce').environment().engine").trim();

const REPORT = `console.log(JSON.stringify((${smoke})(nd)));`;
const CONSUMERS = {
  'import.mjs': `import * as nd from 'ndreduce'; ${REPORT}`,
  'require.cjs': `const nd = require('ndreduce'); ${REPORT}`,
  'pool.mjs': `
    import { ones, sum } from 'ndreduce';
    import { createPool, share } from 'ndreduce/parallel';
    console.log((await createPool({ threads: 2 }).reduce(sum, share(ones([4e6])))).get());`,
  'cluster.mjs': `
    import * as cluster from 'ndreduce/bullmq';
    console.log(Object.keys(cluster).join());`,
  'typed.mts': `
    ${ENTRIES.map((entry, i) => `export type * as entry${i} from '${entry}';`).join('\n')}
    import { ones, sum } from 'ndreduce';
    const total: number = sum(ones([1000])).get();
    console.log(total, sum.explain(ones([1000])).backend);`,
};

const install = (project, ...packages) =>
  run(project, 'npm', 'install', '--no-audit', '--prefer-offline', ...packages);

// An install from git compiles every engine anew.
const BUILDING = { timeout: 900_000 };

test.each(['a tarball', 'a git URL'])(
  'it installs from %s and runs compiled',
  BUILDING,
  (origin) => {
    const project = join(folder, origin.replaceAll(' ', '-'));
    mkdirSync(project);
    for (const [name, text] of Object.entries({ ...CONSUMERS, 'package.json': '{}' }))
      writeFileSync(join(project, name), text);
    install(project, origin === 'a tarball' ? tarball : `git+file://${copy}`);
    for (const name of ['import.mjs', 'require.cjs'])
      expect(JSON.parse(run(project, 'node', name))).toEqual(expectedSmoke('simd'));
    expect(engineIn(project)).toBe(environment().engine);
    run(
      project,
      tool('tsc'),
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      '--skipLibCheck',
      'false',
      'typed.mts',
    );
    expect(run(project, 'node', 'typed.mjs')).toBe('1000 simd\n');
    install(project, 'tinypool@2', 'bullmq@6', 'ioredis@6');
    expect(run(project, 'node', 'cluster.mjs')).toBe('createCluster,startWorker\n');
    expect(run(project, 'node', 'pool.mjs')).toBe('4000000\n');
  },
);

test('without a compiler the build says so in one line, and the package runs on WebAssembly', () => {
  const { NDREDUCE_REQUIRE_NATIVE: _required, CXX: _compiler, ...rest } = env;
  const options = { cwd: copy, env: { ...rest, PATH: folder }, encoding: 'utf8' };
  const { status, stderr } = spawnSync(process.execPath, ['scripts/build.js'], options);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^.*no C\+\+ compiler.*\n$/)]);
  expect(engineIn(copy)).toBe('wasm');
});
