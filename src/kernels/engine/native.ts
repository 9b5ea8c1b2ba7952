/** Loads the add-on. It imports nothing of Node's, so that browsers and bundlers take this file as it is. */
import { type Isa, type Loaded, messageOf, unavailable } from './engine.js';

/** The exports of one of this platform's binaries, which lie in dist/native. */
function open<Exports>(name: string): Exports {
  const { dirname, join } = process.getBuiltinModule('path');
  const here = dirname(process.getBuiltinModule('url').fileURLToPath(import.meta.url));
  const addon = { exports: {} };
  process.dlopen(addon, join(here, '../../native', platform(), `${name}.node`));
  return addon.exports as Exports;
}

function platform(): string {
  return `${process.platform}-${process.arch}`;
}

export function loadNative(): Loaded {
  if (!globalThis.process?.getBuiltinModule) return unavailable('Only Node can load the add-on.');
  try {
    const limit = process.env.NDREDUCE_ISA;
    if (limit === 'simd128')
      return unavailable('NDREDUCE_ISA is simd128; unset it to use the add-on.');
    if (!/^(linux|darwin)-(x64|arm64)$/.test(platform()))
      return unavailable(`There is no add-on for ${platform()}.`);
    const widest = open<{ isa: Isa | '' }>('probe').isa;
    if (!widest) return unavailable('The add-on needs a processor with AVX2.');
    const isa = widest === 'avx512' && limit === 'avx2' ? limit : widest;
    const addon = open<Record<string, (...given: unknown[]) => boolean>>(isa);
    return {
      name: 'native',
      isa,
      run: ({ name }, numbers, length, buffers) => addon[name](numbers, length, buffers),
      adviseHugePages: addon.adviseHugePages,
    };
  } catch (error) {
    return unavailable(
      `The add-on for ${platform()} did not load (${messageOf(error)}). Install ndreduce from its git URL where GCC or Clang is on PATH, keep it out of bundles, and allow add-ons.`,
    );
  }
}
