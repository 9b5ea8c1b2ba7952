// Runs the AssemblyScript compiler on the sources in src/kernels/simd/assembly.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';

export const SOURCES = fileURLToPath(new URL('../../src/kernels/simd/assembly', import.meta.url));

const FLAGS = [
  ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--noAssert', '--runtime', 'stub'],
  ...['--enable', 'simd', '--importMemory', '--noExportMemory', '--maximumMemory', '65536'],
];

export const read = (source) => readFileSync(join(SOURCES, `${source}.ts`), 'utf8');

/** A digest of all that a binary depends on: this script, its constants, and the sources imported. */
export function digestOf(source, constants) {
  const hash = createHash('sha256').update(readFileSync(new URL(import.meta.url)));
  const files = new Set([source]);
  for (const file of files) {
    hash.update(read(file));
    for (const [, path] of read(file).matchAll(/from '(\..+)'/g))
      files.add(posix.join(file, '..', path));
  }
  return hash.update(JSON.stringify(constants)).digest('hex');
}

function tuneOptimizer(binaryen) {
  // Helpers without a loop are inlined, so the sources need no decorators.
  binaryen.setFlexibleInlineMaxSize(400);
  // Lets constant offsets fold into loads. It is safe: no such address wraps round.
  binaryen.setLowMemoryUnused(true);
}

/** The binary of a source in hexadecimal, with other values for some constants of variant.ts. */
export async function compile(source, constants) {
  const { default: asc } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const variant = Object.entries(constants).reduce(
    (text, [name, value]) => text.replace(new RegExp(`( ${name}(: \\w+)? = )\\w+`), `$1${value}`),
    read('variant'),
  );
  let binary;
  const { error, stderr } = await asc.main([`${source}.ts`, '--outFile', 'out.wasm', ...FLAGS], {
    readFile(path) {
      if (path === 'variant.ts') return variant;
      return existsSync(join(SOURCES, path)) ? readFileSync(join(SOURCES, path), 'utf8') : null;
    },
    writeFile(_path, bytes) {
      binary = Buffer.from(bytes).toString('hex');
    },
    transforms: [{ afterCompile: () => tuneOptimizer(binaryen) }],
  });
  if (error) throw new Error(`${source}.ts ${JSON.stringify(constants)}: ${stderr}`);
  return binary;
}
