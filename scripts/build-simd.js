// Compiles src/kernels/simd/assembly into src/kernels/simd/compiled/binaries.ts: for each kernel, a
// small binary for each dtype, in hexadecimal. gzip finds what they have in common, which base64
// would hide. A program compiles only the binaries that it runs.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compile, digestOf, SOURCES } from './simd/compile.js';
import { listVariants } from './simd/variants.js';

const TARGET = join(SOURCES, '../compiled');
const CACHE = join(TARGET, 'cache.json');

const cached = existsSync(CACHE) ? JSON.parse(readFileSync(CACHE, 'utf8')) : {};
const compiled = {};
const kernels = {};
const sources = {};
for (const { name, dtype, source, constants } of listVariants()) {
  const other = sources[`${name} ${dtype}`] ?? source;
  if (other !== source)
    throw new Error(`${source}.ts and ${other}.ts both build ${name} for ${dtype}`);
  sources[`${name} ${dtype}`] = source;
  const digest = digestOf(source, constants);
  compiled[digest] ??= cached[digest] ?? (await compile(source, constants));
  kernels[name] ??= {};
  kernels[name][dtype] = [...(kernels[name][dtype] ?? []), compiled[digest]];
}

/** Dtypes with the same binary share a constant. */
function declare([name, binaries]) {
  const distinct = [...new Set(Object.values(binaries).flat())];
  const constantOf = (binary) => `${name}${distinct.indexOf(binary)}`;
  return [
    ...distinct.map((binary) => `const ${constantOf(binary)}: string = '${binary}';`),
    `export const ${name}Binaries = {`,
    ...Object.entries(binaries).map(([dtype, own]) => `  ${dtype}: [${own.map(constantOf)}],`),
    '};\n',
  ].join('\n');
}

mkdirSync(TARGET, { recursive: true });
writeFileSync(CACHE, JSON.stringify(compiled));
writeFileSync(
  join(TARGET, 'binaries.ts'),
  ['// Built by scripts/build-simd.js.', ...Object.entries(kernels).map(declare)].join('\n'),
);
