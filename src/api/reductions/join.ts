import { checkString } from '../../core/checks.js';
import { isArrayInput, isOptions } from '../../core/input.js';
import { lengthOf } from '../../core/shape.js';
import { bindPerLane } from '../../dispatch/argument.js';
import { later, reducedDims } from '../../dispatch/options.js';
import { defineReduction } from '../../dispatch/reduce/define.js';
import type { Call } from '../../dispatch/reduce/definition.js';
import { checkJoinable, laneJoiner } from '../../kernels/lanes/join.js';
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

/** Where every element takes part, the shapes tell the least that the text can come to. */
function checkSize({ keptShape, laneLength, dtype, mask, skipNaN }: Call, sep: unknown): void {
  const n = mask || skipNaN ? 0 : laneLength;
  const separators = typeof sep === 'string' ? Math.max(0, n - 1) * sep.length : 0;
  checkJoinable(lengthOf(keptShape), laneLength, separators + (dtype === 'generic' ? 0 : n));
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
      const given = sep === undefined ? option : sep;
      checkSize(call, given);
      return bindPerLane(call, 'sep', given, checkString);
    },
  ],
  builtIn: () => ({ kind: 'reducer', reduce: laneJoiner() }),
});
