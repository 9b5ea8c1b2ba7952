// Builds the WebAssembly modules, and writes them into a TypeScript file as hexadecimal, in which gzip
// finds the repeats that base64 would hide.
//
// The modules share one memory and one table of functions. Each is linked for a range of its own in
// both, and imports from the others the functions that it lacks.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { coreUnits, FLAGS, moduleUnits, SOURCES } from './sources.js';
import { CACHE, digestOf, makeOnce, ROOT, runTool } from './tools.js';

const TARGET = join(ROOT, 'src/kernels/engine/binaries.ts');
const FOLDER = join(CACHE, 'wasm');
const { devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json')));

/** A module's range: its constants and then its stack, and its functions in the table. */
const PAGES_A_MODULE = 6;
const STACK_BYTES = 4 * 65536;
const TABLE_A_MODULE = 1024;

const COMPILING = [
  ...[...FLAGS, '-msimd128', '-fno-exceptions', '-Wall', '-Wextra', '-I.'],
  // As fast as -O2 and an eighth smaller, provided that short loops of a fixed length are unrolled.
  ...['-Os', '-mllvm', '-unroll-threshold=150'],
  // Strength reduction hides that an address cannot wrap, and then each load needs an addition of its own.
  ...['-mllvm', '-disable-lsr'],
];

/** The linker fails if the module does not fit its range of the memory. */
function linkingOf(number, isCore) {
  const flags = [
    ...['--no-entry', '--strip-all', '--compress-relocations', '--import-memory', '--import-table'],
    ...['--no-stack-first', '-z', `stack-size=${STACK_BYTES}`],
    `--global-base=${number * PAGES_A_MODULE * 65536 + 1024}`,
    `--initial-memory=${(number + 1) * PAGES_A_MODULE * 65536}`,
    `--table-base=${number * TABLE_A_MODULE + 1}`,
  ];
  // A family takes even `new` from the core, so it is linked without the standard library.
  const own = isCore ? ['-nostartfiles'] : ['-nostdlib', '-Wl,--import-undefined'];
  return [...own, `-Wl,${flags.join(',')}`];
}

function modulesToBuild() {
  const modules = [
    ...moduleUnits().map((unit) => ({ name: unit.name, units: [unit] })),
    { name: 'core', units: coreUnits('hosts/wasm.cpp') },
  ];
  return modules.map(({ name, units }, number) => ({
    name,
    linking: linkingOf(number, name === 'core'),
    pages: (number + 1) * PAGES_A_MODULE,
    tableEnd: (number + 1) * TABLE_A_MODULE,
    objects: units.map(({ name: unit, text, files }) => ({
      args: [...COMPILING, '-c', 'unit.cpp'],
      files: { ...files, 'unit.cpp': text },
      output: `${unit}.o`,
    })),
  }));
}

export async function buildWasm() {
  const modules = modulesToBuild();
  const entries = [...readFileSync(join(SOURCES, 'entries.h'), 'utf8').matchAll(/\{"(\w+)",/g)];
  const job = {
    version: devDependencies['@yowasp/clang'],
    entries: entries.map(([, name]) => name),
    modules,
  };
  // The core is linked last.
  await makeOnce(join(FOLDER, 'core.wasm'), digestOf(job), () =>
    runTool(process.execPath, [join(ROOT, 'scripts/build/clang.js'), FOLDER], JSON.stringify(job)),
  );
  const hexOf = (name) => readFileSync(join(FOLDER, `${name}.wasm`)).toString('hex');
  const text = [
    '// Built by scripts/build/wasm.js.',
    `export const INITIAL_PAGES = ${modules.length * PAGES_A_MODULE};`,
    `export const TABLE_LENGTH = ${modules.length * TABLE_A_MODULE};`,
    ...modules.map(({ name }) => `export const ${name.toUpperCase()}: string = '${hexOf(name)}';`),
  ].join('\n');
  if (!existsSync(TARGET) || readFileSync(TARGET, 'utf8') !== text) writeFileSync(TARGET, text);
}
