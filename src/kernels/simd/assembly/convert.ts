// @binaries convert: floats integers
import { element, pair, SIZE } from './vector';

/** Packs `rows` runs of `n` elements, with any steps in bytes, into contiguous float64 at `to`. */
export function convert(
  data: usize,
  rows: usize,
  rowStep: usize,
  n: usize,
  step: usize,
  to: usize,
): void {
  for (; rows > 0; rows--, data += rowStep, to += n * 8) {
    const end = to + n * 8;
    let at = data;
    let next = to;
    if (step === SIZE) {
      // What overhangs the end of a run is overwritten by the next.
      for (; next < end; next += 32, at += 4 * SIZE) {
        v128.store(next, pair(at));
        v128.store(next, pair(at + 2 * SIZE), 16);
      }
    } else {
      for (; next + 32 <= end; next += 32, at += 4 * step) {
        store<f64>(next, <f64>element(at));
        store<f64>(next, <f64>element(at + step), 8);
        store<f64>(next, <f64>element(at + 2 * step), 16);
        store<f64>(next, <f64>element(at + 3 * step), 24);
      }
      for (; next < end; next += 8, at += step) store<f64>(next, <f64>element(at));
    }
  }
}
