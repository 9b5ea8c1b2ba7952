import type { Fold, State } from '../folds/fold.js';
import type { Slider } from './slider.js';

/** How many states are merged one after another before they move up a level. */
const FAN_IN = 1024;

/** A fold's result over all values so far. Three levels of states keep the rounding error from growing. */
export function runningFold(fold: Fold, skipNaN: boolean): Slider {
  const [single, result, recent, older, oldest]: State[] = Array.from({ length: 5 }, () =>
    fold.fields.map(() => new Float64Array(1)),
  );
  const clear = (state: State): void => fold.block(0, single[0], 1, 0, state, 0);
  const promote = (from: State, to: State): void => {
    fold.merge(to, from, 1);
    clear(from);
  };
  let seen = 0;
  return {
    reset() {
      for (const state of [recent, older, oldest]) clear(state);
      seen = 0;
    },
    push(n, values, from, out, at) {
      for (let i = 0; i < n; i++) {
        fold.block(
          skipNaN && Number.isNaN(values[from + i]) ? 0 : 1,
          values,
          1,
          from + i,
          single,
          0,
        );
        fold.merge(recent, single, 1);
        if (++seen % FAN_IN === 0) promote(recent, older);
        if (seen % FAN_IN ** 2 === 0) promote(older, oldest);
        for (let field = 0; field < result.length; field++) result[field][0] = oldest[field][0];
        fold.merge(result, older, 1);
        fold.merge(result, recent, 1);
        out[at + i] = fold.finish(result, 1)[0];
      }
    },
  };
}
