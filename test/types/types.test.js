import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

test('results have the types of their dtypes, and wrong options are refused', () => {
  const { stdout, status } = spawnSync(
    process.execPath,
    ['node_modules/typescript/bin/tsc', '-p', 'test/types'],
    { encoding: 'utf8' },
  );
  expect([stdout, status]).toEqual(['', 0]);
});

test('no declaration has the type any', () => {
  const declarations = readdirSync('dist', { recursive: true }).filter((path) =>
    path.endsWith('.d.ts'),
  );
  const hasAny = (path) =>
    /[:<|,(=>] ?any\b(?!:|,? [\w}]+.*from)/.test(
      readFileSync(`dist/${path}`, 'utf8').replace(/\/\*[\s\S]*?\*\/|^(export \{|\/\/).*/gm, ''),
    );
  expect(declarations.filter(hasAny)).toEqual([]);
});
