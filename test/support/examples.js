// Runs examples, in which `expression; // => value` is an assertion.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { ENTRIES } from './entries.js';

// Inside the package, so that its name resolves.
mkdirSync('.cache', { recursive: true });
const folder = mkdtempSync('.cache/examples-');
afterAll(() => rmSync(folder, { recursive: true }));

/** Gives what the example prints. Its process has to end by itself. */
export function runExample(code) {
  const checked = code.replace(/^(.*); \/\/ => (.*)$/gm, 'assertSame($1, $2);');
  const path = join(folder, 'example.js');
  writeFileSync(path, `import { deepStrictEqual as assertSame } from 'node:assert';\n${checked}`);
  return execFileSync(process.execPath, [path], {
    encoding: 'utf8',
    stdio: 'pipe',
    timeout: 120_000,
  });
}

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

/** The examples of an entry point as one module. Each export has to have one, and to say what it throws. */
export async function examplesOf(entry) {
  const names = Object.keys(await import(entry));
  const others = Object.keys(await import('ndreduce')).filter((name) => !names.includes(name));
  const comments = commentsOf(entry);
  const examples = names.map((name) => {
    const [, example] = comments.get(name)?.match(/@example\n([\s\S]*?) \* @throws/) ?? [];
    expect(example, name).toContain('; // => ');
    return `{\n${example.replace(/^ \* ?/gm, '')}}\n`;
  });
  return `import { ${names} } from '${entry}';\nimport { ${others} } from 'ndreduce';\n${examples.join('')}`;
}
