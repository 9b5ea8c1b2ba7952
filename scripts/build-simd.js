// Compiles src/kernels/simd/assembly into src/kernels/simd/compiled: a module for each kernel,
// holding a small binary for each dtype. A program compiles only the binaries that it runs.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCES = fileURLToPath(new URL('../src/kernels/simd/assembly', import.meta.url));
const TARGET = join(SOURCES, '../compiled');

const TYPES = {
  float64: 'f64',
  float32: 'f32',
  int8: 'i8',
  int16: 'i16',
  int32: 'i32',
  uint8: 'u8',
  uint8c: 'u8',
  uint16: 'u16',
  uint32: 'u32',
  bool: 'u8',
};
const ALL = Object.keys(TYPES);
const FLOATS = ['float64', 'float32'];
const NARROW = ['int8', 'int16', 'uint8', 'uint8c', 'uint16', 'bool'];

/** Each module's parts: a source, its dtypes, its constants, and whether floats get a SKIP twin. */
const MODULES = {
  sum: [
    { source: 'sum', dtypes: FLOATS, skips: true },
    { source: 'sum-narrow', dtypes: NARROW },
  ],
  moments: [{ source: 'moments', dtypes: FLOATS, skips: true }],
  min: [{ source: 'extreme', dtypes: ALL, skips: true }],
  max: [{ source: 'extreme', dtypes: ALL, skips: true, constants: { MAX: true } }],
  argmin: [{ source: 'position', dtypes: ALL, skips: true }],
  argmax: [{ source: 'position', dtypes: ALL, skips: true, constants: { MAX: true } }],
  any: [{ source: 'search', dtypes: ALL, constants: { TEST: 1 } }],
  all: [{ source: 'search', dtypes: ALL, skips: true, constants: { TEST: 2 } }],
  'index-of': [{ source: 'search', dtypes: ALL }],
  'last-index-of': [{ source: 'search', dtypes: ALL, constants: { BACKWARD: true } }],
  select: [{ source: 'select', dtypes: ['float64'] }],
  'moving-sum': [{ source: 'window', dtypes: ['float64'] }],
  'moving-spread': [{ source: 'window', dtypes: ['float64'], constants: { STATISTIC: 1 } }],
  'moving-min': [{ source: 'window', dtypes: ['float64'], constants: { STATISTIC: 2 } }],
  'moving-max': [{ source: 'window', dtypes: ['float64'], constants: { STATISTIC: 2, MAX: true } }],
  convert: [{ source: 'convert', dtypes: ALL }],
  blank: [{ source: 'blank', dtypes: ['float64'] }],
};

const FLAGS = [
  ...['--optimizeLevel', '3', '--shrinkLevel', '0', '--noAssert', '--runtime', 'stub'],
  ...['--enable', 'simd', '--importMemory', '--noExportMemory', '--maximumMemory', '65536'],
];

const read = (name) => readFileSync(join(SOURCES, name), 'utf8');

function tuneOptimizer(binaryen) {
  // Helpers without a loop are inlined, so the sources need no decorators.
  binaryen.setFlexibleInlineMaxSize(400);
  // Lets constant offsets fold into loads. It is safe: no such address wraps round.
  binaryen.setLowMemoryUnused(true);
}

async function compile(source, constants) {
  const { default: asc } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const variant = Object.entries(constants).reduce(
    (text, [name, value]) => text.replace(new RegExp(`( ${name}(: \\w+)? = )\\w+`), `$1${value}`),
    read('variant.ts'),
  );
  let binary;
  const { error, stderr } = await asc.main([`${source}.ts`, '--outFile', 'out.wasm', ...FLAGS], {
    readFile(path) {
      const name = basename(path);
      if (name === 'variant.ts') return variant;
      return existsSync(join(SOURCES, name)) ? read(name) : null;
    },
    writeFile(_path, bytes) {
      binary = Buffer.from(bytes);
    },
    transforms: [{ afterCompile: () => tuneOptimizer(binaryen) }],
  });
  if (error) throw new Error(`${source} ${JSON.stringify(constants)}: ${stderr}`);
  return binary;
}

/** One character a byte: unlike base64, this lets gzip find what the binaries have in common. */
const literal = (binary) => JSON.stringify(binary.toString('latin1'));

async function buildModule(parts) {
  const names = new Map();
  const entries = [];
  for (const { source, dtypes, skips, constants } of parts) {
    for (const dtype of dtypes) {
      const list = [];
      for (const SKIP of skips && FLOATS.includes(dtype) ? [false, true] : [false]) {
        const variant = { ...constants, T: TYPES[dtype], BOOL: dtype === 'bool', SKIP };
        const text = literal(await compile(source, variant));
        if (!names.has(text)) names.set(text, SKIP ? `${dtype}Skip` : dtype);
        list.push(names.get(text));
      }
      entries.push(`${dtype}: [${list.join(', ')}]`);
    }
  }
  const constants = [...names].map(([text, name]) => `const ${name}: string = ${text};\n`);
  return `// Built by scripts/build-simd.js.\n${constants.join('')}export const binaries = { ${entries.join(', ')} };\n`;
}

/** A digest of the script, and of the sources that a module imports, directly or not. */
function digest(parts) {
  const files = new Set(parts.map(({ source }) => source));
  const hash = createHash('sha256').update(readFileSync(fileURLToPath(import.meta.url)));
  for (const file of files) {
    const text = read(`${file}.ts`);
    hash.update(text);
    for (const [, imported] of text.matchAll(/from '\.\/(.+)'/g)) files.add(imported);
  }
  return `// ${hash.digest('hex')}\n`;
}

mkdirSync(TARGET, { recursive: true });
for (const file of readdirSync(TARGET)) {
  if (!(basename(file, '.ts') in MODULES)) rmSync(join(TARGET, file));
}
for (const [name, parts] of Object.entries(MODULES)) {
  const path = join(TARGET, `${name}.ts`);
  const stamp = digest(parts);
  if (existsSync(path) && readFileSync(path, 'utf8').endsWith(stamp)) continue;
  writeFileSync(path, (await buildModule(parts)) + stamp);
}
