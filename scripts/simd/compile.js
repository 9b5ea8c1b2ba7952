// Runs the AssemblyScript compiler on the sources in src/kernels/simd/assembly.
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const SOURCES = fileURLToPath(new URL('../../src/kernels/simd/assembly', import.meta.url));

const FLAGS = [
  ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--noAssert', '--runtime', 'stub'],
  ...['--enable', 'simd', '--importMemory', '--noExportMemory', '--maximumMemory', '65536'],
];

export const read = (source) => readFileSync(join(SOURCES, `${source}.ts`), 'utf8');

/** A source and all that it imports, directly or not, without looking into those that are `closed`. */
export function importsOf(source, closed = []) {
  const files = new Set([source]);
  for (const file of files) {
    if (closed.includes(file)) continue;
    for (const [, imported] of read(file).matchAll(/from '\.\/(.+)'/g)) files.add(imported);
  }
  return files;
}

function tuneOptimizer(binaryen) {
  // Helpers without a loop are inlined, so the sources need no decorators.
  binaryen.setFlexibleInlineMaxSize(400);
  // Lets constant offsets fold into loads. It is safe: no such address wraps round.
  binaryen.setLowMemoryUnused(true);
}

/** The binary of a source. `replaced` holds texts that stand in for some of the files it imports. */
export async function compile(source, replaced, label = 'as a template') {
  const { default: asc } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  let binary;
  const { error, stderr } = await asc.main([`${source}.ts`, '--outFile', 'out.wasm', ...FLAGS], {
    readFile(path) {
      const name = basename(path, '.ts');
      return replaced[name] ?? (existsSync(join(SOURCES, `${name}.ts`)) ? read(name) : null);
    },
    writeFile(_path, bytes) {
      binary = [...bytes];
    },
    transforms: [{ afterCompile: () => tuneOptimizer(binaryen) }],
  });
  if (error) throw new Error(`${source}.ts ${label}: ${stderr}`);
  return binary;
}

/** The binary of a source, with other values for some constants of variant.ts. */
export function compileVariant(source, constants) {
  const variant = Object.entries(constants).reduce(
    (text, [name, value]) => text.replace(new RegExp(`( ${name}(: \\w+)? = )\\w+`), `$1${value}`),
    read('variant'),
  );
  return compile(source, { variant }, JSON.stringify(constants));
}
