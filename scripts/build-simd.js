// Compiles src/kernels/simd/assembly into src/kernels/simd/compiled: for each kernel,
// a small binary for each dtype. A program compiles only the binaries that it runs.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileVariant, importsOf, read, SOURCES } from './simd/compile.js';
import { embed } from './simd/embed.js';
import { compileFillings, compileTemplate, isTemplate } from './simd/template.js';

const TARGET = join(SOURCES, '../compiled');
const SCRIPTS = ['build-simd.js', 'simd/compile.js', 'simd/template.js'];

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
    { source: 'sum', dtypes: ['spaced'], constants: { SPACED: true } },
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
  'moving-quantile': [{ source: 'window-network', dtypes: ['float64'] }],
  scan: [{ source: 'scan', dtypes: ['float64'], skips: true }],
  convert: [{ source: 'convert', dtypes: ALL }],
  blank: [{ source: 'blank', dtypes: ['float64'] }],
};

/** For each dtype, its variants. */
async function compileModule(parts) {
  const binaries = {};
  for (const { source, dtypes, skips, constants } of parts) {
    const template = isTemplate(source) && (await compileTemplate(source));
    for (const dtype of dtypes) {
      binaries[dtype] = [];
      for (const SKIP of skips && FLOATS.includes(dtype) ? [false, true] : [false]) {
        const own = { ...constants, T: TYPES[dtype] ?? 'f64', BOOL: dtype === 'bool', SKIP };
        binaries[dtype].push(
          template
            ? await compileFillings(template, own)
            : { code: await compileVariant(source, own) },
        );
      }
    }
  }
  return binaries;
}

/** A digest of the scripts, and of the sources that a module imports, directly or not. */
function digest(parts) {
  const hash = createHash('sha256');
  for (const script of SCRIPTS) hash.update(readFileSync(new URL(script, import.meta.url)));
  for (const { source } of parts) for (const file of importsOf(source)) hash.update(read(file));
  return hash.digest('hex');
}

mkdirSync(TARGET, { recursive: true });
const cachePath = join(TARGET, 'cache.json');
const cache = existsSync(cachePath) ? JSON.parse(readFileSync(cachePath, 'utf8')) : {};
const compiled = {};
for (const [name, parts] of Object.entries(MODULES)) {
  const stamp = digest(parts);
  compiled[name] =
    cache[name]?.stamp === stamp ? cache[name] : { stamp, binaries: await compileModule(parts) };
}
const files = { ...embed(compiled), 'cache.json': JSON.stringify(compiled) };
for (const file of readdirSync(TARGET)) if (!(file in files)) rmSync(join(TARGET, file));
for (const [file, text] of Object.entries(files)) writeFileSync(join(TARGET, file), text);
