import { checkBoolean, checkOptions } from '../core/checks.js';
import { settings } from '../core/memory.js';

/**
 * Changes settings for this thread, and returns all of them. `simd: false` forces the JavaScript
 * kernels.
 *
 * @example
 * configure({ simd: true }); // => { simd: true }
 * @throws {TypeError} For an unknown setting, or a value of the wrong kind.
 */
export function configure(options?: { simd?: boolean }): { simd: boolean } {
  return { ...Object.assign(settings, checkOptions('configure', options, { simd: checkBoolean })) };
}
