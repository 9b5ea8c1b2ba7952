// Builds the WebAssembly module, and writes it into a TypeScript file as hexadecimal, in which gzip
// finds the repeats that base64 would hide.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FLAGS, unitsFor } from './sources.js';
import { CACHE, digestOf, makeOnce, ROOT, runTool } from './tools.js';

const TARGET = join(ROOT, 'src/kernels/engine/binary.ts');
const VERSION = JSON.parse(readFileSync(join(ROOT, 'package.json'))).devDependencies[
  '@yowasp/clang'
];

const COMPILING = [...FLAGS, '-Os', '-msimd128', '-fno-exceptions', '-Wall', '-Wextra', '-I.'];
const LINKING = [
  '-nostartfiles',
  '-Wl,--no-entry,--strip-all,--compress-relocations,--stack-first,-z,stack-size=262144',
  // engine/wasm.ts makes a memory of this size.
  '-Wl,--import-memory,--initial-memory=1048576',
];

export async function buildWasm() {
  const steps = unitsFor('hosts/wasm.cpp').map(({ name, text, files }) => ({
    args: [...COMPILING, '-c', 'unit.cpp'],
    files: { ...files, 'unit.cpp': text },
    output: `${name}.o`,
  }));
  const objects = steps.map(({ output }) => output);
  const folder = join(CACHE, 'wasm');
  const binary = join(folder, 'kernels.wasm');
  await makeOnce(binary, digestOf(VERSION, steps, LINKING), () => {
    const link = { args: [...LINKING, ...objects], objects, output: 'kernels.wasm' };
    const job = JSON.stringify({ folder, version: VERSION, steps, link });
    return runTool(process.execPath, [join(ROOT, 'scripts/build/clang.js')], job);
  });
  const hex = readFileSync(binary).toString('hex');
  const text = `// Built by scripts/build/wasm.js.\nexport const BINARY: string = '${hex}';\n`;
  if (!existsSync(TARGET) || readFileSync(TARGET, 'utf8') !== text) writeFileSync(TARGET, text);
}
