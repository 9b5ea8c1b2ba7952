import { checkBoolean, checkNoMore, checkOptions, checkPositiveCount } from '../core/checks.js';
import { settings } from '../core/settings.js';
import { currentEnvironment, type Environment, threadsSetting } from '../kernels/engine/current.js';

/** The settings of `configure`. */
export interface Settings {
  /** `false` forces the JavaScript kernels. */
  simd: boolean;
  /** `false` uses WebAssembly where the add-on would have run. */
  native: boolean;
  /**
   * The most threads for one call, the calling one included. By default `NDREDUCE_THREADS`, or else the
   * cores that the process may use, up to 8; in a `Worker`, 1.
   */
  threads: number;
}

const CHECKS = { simd: checkBoolean, native: checkBoolean, threads: checkPositiveCount };

/**
 * Changes settings for this thread, and returns all of them. Neither `native` nor `threads` changes
 * a result.
 *
 * @example
 * configure({ threads: 1 }); // => { simd: true, native: true, threads: 1 }
 * @throws {TypeError} For an unknown setting, or a value of the wrong kind.
 * @throws {RangeError} If `threads` is not a whole number of 1 or more.
 */
export function configure(
  options?: { [Name in keyof Settings]?: Settings[Name] | undefined },
): Settings {
  Object.assign(settings, checkOptions('configure', options, CHECKS));
  return { ...settings, threads: threadsSetting() };
}

/**
 * What runs a large call: the engine, its instruction set and its threads, and why no better one does.
 * It loads that engine.
 *
 * @example
 * ['native', 'wasm', 'js'].includes(environment().engine); // => true
 * @throws {TypeError} If it is given an argument.
 */
export function environment(): Environment;
export function environment(...extra: unknown[]): Environment {
  checkNoMore('environment', extra);
  return currentEnvironment();
}
