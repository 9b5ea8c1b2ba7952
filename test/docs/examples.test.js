// Runs the examples of the manual and of the doc comments. `expression; // => value` is an assertion.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { ENTRIES } from '../support/entries.js';

// Inside the package, so that its name resolves.
mkdirSync('.cache', { recursive: true });
const folder = mkdtempSync('.cache/examples-');
afterAll(() => rmSync(folder, { recursive: true }));

function run(code) {
  const checked = code.replace(/^(.*); \/\/ => (.*)$/gm, 'assertSame($1, $2);');
  const path = join(folder, 'example.js');
  writeFileSync(path, `import { deepStrictEqual as assertSame } from 'node:assert';\n${checked}`);
  return execFileSync(process.execPath, [path], { encoding: 'utf8', stdio: 'pipe' });
}

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs').map((name) => `docs/${name}`),
];
const blocks = pages.flatMap((page) =>
  [
    ...readFileSync(page, 'utf8').matchAll(
      /^```js\n([\s\S]*?)^```\n(?:\n```text\n([\s\S]*?)^```)?/gm,
    ),
  ].map(([, code, printed], i) => ({ page, i, code, printed })),
);

test.each(blocks)('$page, example $i', ({ code, printed }) => {
  const output = run(code);
  if (printed) expect(output).toBe(printed);
  else expect(code).toContain('; // => ');
});

/** The doc comment of each export that is declared in the files of an entry point. */
function commentsOf(entry) {
  const [, part] = entry.split('/');
  const isIn = (path, name) => path.startsWith(`api/${name}`);
  const parts = ENTRIES.flatMap((other) => other.split('/').slice(1));
  const isOwn = (path) =>
    part ? isIn(path, part) : /^(api|core)\//.test(path) && !parts.some((name) => isIn(path, name));
  const files = readdirSync('src', { recursive: true }).filter(
    (path) => path.endsWith('.ts') && isOwn(path),
  );
  const text = files.map((path) => readFileSync(join('src', path), 'utf8')).join('\n');
  const found = text.matchAll(
    /(\/\*\*(?:(?!\*\/)[\s\S])*\*\/)\nexport (?:async )?(?:const|function|class) (\w+)/g,
  );
  return new Map([...found].reverse().map(([, comment, name]) => [name, comment]));
}

describe.each(ENTRIES)('in %s', (entry) => {
  test('every export has an example that runs, and says what it throws', async () => {
    const names = Object.keys(await import(entry));
    const others = Object.keys(await import('ndreduce')).filter((name) => !names.includes(name));
    const comments = commentsOf(entry);
    const examples = names.map((name) => {
      const [, example] = comments.get(name)?.match(/@example\n([\s\S]*?) \* @throws/) ?? [];
      expect(example, name).toContain('; // => ');
      return `{\n${example.replace(/^ \* ?/gm, '')}}\n`;
    });
    run(
      `import { ${names} } from '${entry}';\nimport { ${others} } from 'ndreduce';\n${examples.join('')}`,
    );
  });
});
