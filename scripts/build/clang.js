// Runs the Clang of @yowasp/clang on the job that wasm.js gives as standard input. That Clang is itself
// WebAssembly, takes seconds to start, and holds its thread, so it has one process for all its steps.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { runClang } from '@yowasp/clang';
import { digestOf, makeOnce } from './tools.js';

const folder = process.argv[2];
const { version, entries, modules } = await json(process.stdin);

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
  return made[output];
}

/** Throws if a module's functions would overwrite those of the next one in the table. */
function checkRange(module, { pages, tableEnd }) {
  const own = {
    memory: new WebAssembly.Memory({ initial: pages }),
    __indirect_function_table: new WebAssembly.Table({ element: 'anyfunc', initial: tableEnd }),
  };
  const imports = new Proxy(own, { get: (_own, name) => own[name] ?? (() => {}) });
  new WebAssembly.Instance(module, { env: imports, host: imports });
}

// A module exports the entry points that it has, and whatever those before it have had to import.
const wanted = new Set(entries);
for (const { name, objects, linking, ...range } of modules) {
  const files = {};
  for (const object of objects) {
    const path = join(folder, object.output);
    await makeOnce(path, digestOf(version, object), () => run(object));
    files[object.output] = readFileSync(path);
  }
  // The core has to have all that is left, if need be from the standard library.
  const flag = name === 'core' ? '--export' : '--export-if-defined';
  const exported = [...wanted].map((symbol) => `-Wl,${flag}=${symbol}`);
  const args = [...linking, ...exported, ...Object.keys(files)];
  const module = new WebAssembly.Module(await run({ args, files, output: `${name}.wasm` }));
  checkRange(module, range);
  for (const { name: symbol } of WebAssembly.Module.exports(module)) wanted.delete(symbol);
  for (const { name: symbol, kind } of WebAssembly.Module.imports(module))
    if (kind === 'function') wanted.add(symbol);
}
