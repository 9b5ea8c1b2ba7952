// A source says which binaries to make of it, in lines such as
//
//   // @binaries max: floats integers skips MAX=true
//
// That gives `maxBinaries`, with an entry for each dtype or group of dtypes named. `skips` adds, for
// floats, a second binary that leaves NaN out. `NAME=value` sets a constant of variant.ts.
import { readdirSync } from 'node:fs';
import { read, SOURCES } from './compile.js';

const TYPES = {
  float64: 'f64',
  float32: 'f32',
  int8: 'i8',
  int16: 'i16',
  int32: 'i32',
  int64: 'i64',
  uint8: 'u8',
  uint8c: 'u8',
  uint16: 'u16',
  uint32: 'u32',
  uint64: 'u64',
  bool: 'u8',
  spaced: 'f64',
};
const narrow = ['int8', 'int16', 'uint8', 'uint8c', 'uint16', 'bool'];
const GROUPS = { floats: ['float64', 'float32'], narrow, integers: [...narrow, 'int32', 'uint32'] };

function variantsOf(source, name, words) {
  const settings = words.filter((word) => word.includes('='));
  const dtypes = words
    .filter((word) => word !== 'skips' && !settings.includes(word))
    .flatMap((word) => GROUPS[word] ?? word);
  return dtypes.flatMap((dtype) => {
    const T = TYPES[dtype];
    if (!T) throw new Error(`${source}.ts: @binaries ${name} names the unknown dtype ${dtype}`);
    const skipping = words.includes('skips') && T[0] === 'f' ? [false, true] : [false];
    const given = Object.fromEntries(settings.map((setting) => setting.split('=')));
    const own = { ...given, T, BOOL: dtype === 'bool', SPACED: dtype === 'spaced' };
    return skipping.map((SKIP) => ({ name, dtype, source, constants: { ...own, SKIP } }));
  });
}

/** Every binary to build: its kernel's name, its dtype, its source and its constants. */
export function listVariants() {
  const sources = readdirSync(SOURCES, { recursive: true })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => path.slice(0, -3).replaceAll('\\', '/'))
    .sort();
  return sources.flatMap((source) =>
    [...read(source).matchAll(/^\/\/ @binaries (\w+): (.+?)\r?$/gm)].flatMap(([, name, words]) =>
      variantsOf(source, name, words.split(' ')),
    ),
  );
}
