/** Runs exact reductions of 64-bit integers as folds, so that no element and no result needs a bigint. */
import { cast, rangeOf } from '../../../core/cast.js';
import type { View } from '../../../core/copy.js';
import { isBig } from '../../../core/dtypes.js';
import { isExact } from '../../../core/lazy/expression.js';
import { type WideFold, WORD } from '../../../kernels/folds/wide/fold.js';
import type { Reducer } from '../../../kernels/lanes/lane.js';
import { narrowInPlace } from '../../../kernels/simd/finish.js';
import { wordsOf } from '../../read/words.js';
import { selectionOf } from '../call.js';
import type { Call, Routine } from '../definition.js';
import { routineOf } from '../routines.js';
import type { BoundFold } from './backend.js';
import { columnStorerOf, storePacked } from './store-column.js';
import { type Emit, routeOfBlocks, walkBlocks } from './walk-blocks.js';

/** The integers as they lie, where SIMD kernels can take them so, and else their words. */
function termsOf(fold: WideFold, call: Call): BoundFold[] | undefined {
  const selection = selectionOf(call);
  const [x] = selection.values;
  if (x.kind === 'leaf' && isBig(x.dtype) && !selection.mask) {
    const whole = [{ fold, selection }];
    const { backend, staging } = routeOfBlocks(call, whole);
    if (backend === 'simd' && staging !== 'convert') return whole;
  }
  const values = isExact(x) ? undefined : wordsOf(x)?.reverse();
  return values && [{ fold, selection: { ...selection, values } }];
}

function emitterOf(fold: WideFold, { pieces }: Reducer, caller: string, result: View): Emit {
  const { finishWords, stateOf } = fold;
  const { dtype, data } = result;
  if (!finishWords || !(isBig(dtype) || dtype === 'generic')) {
    const store = columnStorerOf(caller, result);
    return (state, lanes, first, step) => store(fold.finish(state, lanes), lanes, first, step);
  }
  // A generic result holds bigints, so its range for words is empty.
  const [lowest, beyond] = isBig(dtype) ? rangeOf(dtype).map((end) => end / WORD) : [0, 0];
  const { buffer, byteOffset, length } = isBig(dtype) ? (data as BigInt64Array) : new Int8Array();
  const words = new Int32Array(buffer, byteOffset, 2 * length);
  return (state, lanes, first, step) => {
    const [low, high] = finishWords(state, lanes);
    if (isBig(dtype) && step === 1 && narrowInPlace('joinWords', [low, high], lanes, lowest))
      return storePacked(result, low, lanes, first);
    for (let i = 0, at = first; i < lanes; i++, at += step) {
      if (high[i] >= lowest && high[i] < beyond) {
        words[2 * at] = low[i];
        words[2 * at + 1] = high[i];
      } else (data as unknown[])[at] = cast(caller, pieces?.finish(stateOf?.(state, i), []), dtype);
    }
  };
}

/** `reducer` does the same with bigints. It has the stored states, and takes what has no words to read. */
export function wideMethod(fold: WideFold, reducer: Reducer): Reducer & Routine {
  const plain = routineOf(reducer);
  return {
    ...reducer,
    fill(call, result) {
      const terms = termsOf(fold, call);
      if (terms) walkBlocks(call, terms, emitterOf(fold, reducer, call.caller, result));
      else plain.fill(call, result);
    },
    route(call) {
      const terms = termsOf(fold, call);
      return terms ? routeOfBlocks(call, terms) : plain.route(call);
    },
    startAll(call, states) {
      const terms = termsOf(fold, call);
      if (terms && states.length > 0)
        walkBlocks(call, terms, (state, lanes, first, step) => {
          for (let i = 0; i < lanes; i++) states[first + i * step] = fold.stateOf?.(state, i);
        });
      return terms !== undefined;
    },
  };
}
