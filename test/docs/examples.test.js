// Runs the examples of the manual and of the doc comments. `expression; // => value` is an assertion.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ENTRIES } from '../support/entries.js';
import { examplesOf, runExample } from '../support/examples.js';

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs').map((name) => `docs/${name}`),
];
const BLOCK = /^(<!-- shared -->\n\n)?```js\n([\s\S]*?)^```\n(?:\n```text\n([\s\S]*?)^```)?/gm;
/** A block that is marked as shared comes before each later one of its page. */
const blocks = pages.flatMap((page) => {
  let shared = '';
  return [...readFileSync(page, 'utf8').matchAll(BLOCK)].map(([, mark, code, printed], i) => {
    const block = { page, i, code, printed, shared };
    if (mark) shared = code;
    return block;
  });
});

test.each(blocks)('$page, example $i', ({ code, printed, shared }) => {
  const output = runExample(shared + code);
  if (printed) expect(output).toBe(printed);
  else expect(code).toContain('; // => ');
});

test('the table of exports has every one, and no other', async () => {
  const rows = readFileSync('docs/reference.md', 'utf8').matchAll(/^\| \[.* \| (.*) \|$/gm);
  const listed = [...rows].flatMap(([, names]) => names.replaceAll('`', '').split(', '));
  const exported = await Promise.all(
    ENTRIES.map(async (entry) => Object.keys(await import(entry))),
  );
  expect(listed.sort()).toEqual(exported.flat().sort());
});

test.each(pages.filter((page) => page.endsWith('.md')))(
  'the links of %s lead somewhere',
  (page) => {
    const anchorOf = (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-');
    const prose = readFileSync(page, 'utf8').replace(/^```[\s\S]*?^```/gm, '');
    const links = prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g);
    const broken = [...links].filter(([, file, anchor]) => {
      const path = file ? join(page, '..', file) : page;
      if (!existsSync(path)) return true;
      const headings = anchor ? [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)$/gm)] : [];
      return anchor && !headings.some(([, heading]) => anchorOf(heading) === anchor);
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  },
);

describe.each(ENTRIES)('in %s', (entry) => {
  test('every export has an example that runs, and says what it throws', async () => {
    const examples = await examplesOf(entry);
    // Those that need a Redis are run by test/cluster.
    if (entry !== 'ndreduce/bullmq') runExample(examples);
  });
});
