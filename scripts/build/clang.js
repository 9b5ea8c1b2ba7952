// Runs the Clang of @yowasp/clang on the job that wasm.js gives as standard input. That Clang is itself
// WebAssembly, takes seconds to start, and holds its thread, so it has one process for all its steps.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { runClang } from '@yowasp/clang';
import { digestOf, makeOnce } from './tools.js';

const { folder, version, steps, link } = await json(process.stdin);

/** Files by their paths, as the nested objects of Clang's own file system. */
function treeOf(files) {
  const tree = {};
  for (const [path, content] of Object.entries(files)) {
    const names = path.split('/');
    let parent = tree;
    for (const name of names.slice(0, -1)) parent = parent[name] ??= {};
    parent[names.at(-1)] = content;
  }
  return tree;
}

async function run({ args, files, output }) {
  const made = await runClang(['clang++', ...args, '-o', output], treeOf(files), {
    decodeASCII: false,
    fetchProgress() {},
  });
  writeFileSync(join(folder, output), made[output]);
}

for (const step of steps)
  await makeOnce(join(folder, step.output), digestOf(version, step), () => run(step));
const files = link.objects.map((name) => [name, readFileSync(join(folder, name))]);
await run({ ...link, files: Object.fromEntries(files) });
