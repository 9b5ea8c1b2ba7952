/** Picks the engine for a call. Each is loaded when it is first needed, and tried only once. */
import type { TypedArray } from '../../core/dtypes.js';
import { settings } from '../../core/settings.js';
import { type CompiledEngine, type Isa, type Loaded, unavailable } from './engine.js';
import { loadNative } from './native.js';
import { defaultThreads } from './threads.js';
import { loadWasm } from './wasm.js';

/** What runs a large call. */
export interface Environment {
  engine: 'native' | 'wasm' | 'js';
  /** The instruction set of a compiled engine. */
  isa: Isa | undefined;
  /** The most threads for one call, the calling one included. */
  threads: number;
  /** Why a better engine is not in use, and what to do about it. */
  reason: string | undefined;
}

/** As in read/reading.h. */
const MOST_THREADS = 256;
/** From this size on, NumPy too asks for huge pages. */
const HUGE_BYTES = 4 * 2 ** 20;

let native: Loaded | undefined;
let wasm: Loaded | undefined;

function nativeEngine(): Loaded {
  if (!settings.native)
    return unavailable('The add-on is off; configure({ native: true }) uses it.');
  native ??= loadNative();
  return native;
}

function bestEngine(): Loaded {
  if (!settings.simd)
    return unavailable('The compiled engines are off; configure({ simd: true }) uses them.');
  const first = nativeEngine();
  if (first.name !== 'none') return first;
  wasm ??= loadWasm();
  return wasm;
}

/** `undefined` where the plain kernels are to run. */
export function currentEngine(): CompiledEngine | undefined {
  const engine = bestEngine();
  return engine.name !== 'none' ? engine : undefined;
}

/** The setting `threads`, which gets its default when it is first asked for. */
export function threadsSetting(): number {
  settings.threads ??= defaultThreads();
  return settings.threads;
}

export function threadsOn({ name }: CompiledEngine): number {
  return name === 'native' ? Math.min(threadsSetting(), MOST_THREADS) : 1;
}

export function currentEnvironment(): Environment {
  const best = bestEngine();
  const tried = settings.simd ? [nativeEngine(), best] : [best];
  const reason = tried.flatMap((loaded) => (loaded.name !== 'none' ? [] : loaded.reason)).join(' ');
  if (best.name === 'none') return { engine: 'js', isa: undefined, threads: 1, reason };
  return {
    engine: best.name,
    isa: best.isa,
    threads: threadsOn(best),
    reason: reason || undefined,
  };
}

/** For a new result, before it is written: page faults would otherwise take longer than its kernel. */
export function adviseHugePages(result: TypedArray): void {
  if (result.byteLength < HUGE_BYTES || !settings.simd) return;
  const engine = nativeEngine();
  if (engine.name !== 'none') engine.adviseHugePages?.(result);
}
