import { checkString } from '../../core/checks.js';
import { isArrayInput, isOptions } from '../../core/input.js';
import { bindPerLane } from '../../dispatch/argument.js';
import { later, reducedDims } from '../../dispatch/options.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import { joinLane } from '../../kernels/lanes/join.js';
import type { Lane } from '../../kernels/lanes/lane.js';
import type { PerLane, Reduction } from '../types.js';

/** The option of `join`. */
export interface JoinOptions {
  /** `','` by default; or a `generic` array of one separator a lane. */
  sep?: PerLane<string> | undefined;
}

/** Puts `undefined` in the place of a separator that was left out, or is among the options. */
function arrange(_caller: string, given: unknown[], assigns: boolean): unknown[] {
  const omitted = assigns ? isArrayInput(given[1]) && !isArrayInput(given[2]) : isOptions(given[1]);
  return omitted ? given.toSpliced(1, 0, undefined) : given;
}

function reduce(lane: Lane, [separator]: readonly unknown[]): string {
  const text = joinLane(lane, separator as string);
  if (text !== undefined) return text;
  throw new RangeError(
    `join: the result for a lane of ${lane.length} elements is too long for a string`,
  );
}

/**
 * Each lane as a string, as `Array.prototype.join` writes it. A lane over several dimensions is
 * read in the array's `order`.
 *
 * @example
 * join([[1, 2], [3, 4]], '-', { dim: 1 }).toArray(); // => ['1-2', '3-4']
 * @throws {RangeError} If a result is too long for a string, or `sep` does not broadcast.
 * @throws {TypeError} If a separator is not a string, or is given twice.
 */
export const join: Reduction<
  'generic',
  [] | [sep: PerLane<string> | undefined],
  JoinOptions,
  [sep: string],
  string
> = /* @__PURE__ */ defineReduction({
  name: 'join',
  output: 'generic',
  dimsOf(caller, options, x) {
    const dims = reducedDims(caller, options, x);
    return x.order === 'column-major' ? dims.reverse() : dims;
  },
  arrange,
  options: { sep: later },
  args: [
    (call, sep) => {
      const { sep: option = ',' } = call.options;
      if (sep !== undefined && 'sep' in call.options)
        throw new TypeError(`${call.caller}: give sep once, not twice`);
      return bindPerLane(call, 'sep', sep === undefined ? option : sep, checkString);
    },
  ],
  builtIn: () => ({ reduce }),
});
