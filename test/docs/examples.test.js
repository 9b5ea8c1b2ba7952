// Runs the examples of the manual and of the doc comments. `expression; // => value` is an assertion.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ENTRIES } from '../support/entries.js';
import { examplesOf, runExample } from '../support/examples.js';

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
  const output = runExample(code);
  if (printed) expect(output).toBe(printed);
  else expect(code).toContain('; // => ');
});

describe.each(ENTRIES)('in %s', (entry) => {
  test('every export has an example that runs, and says what it throws', async () => {
    const examples = await examplesOf(entry);
    // Those that need a Redis are run by test/cluster.
    if (entry !== 'ndreduce/bullmq') runExample(examples);
  });
});
