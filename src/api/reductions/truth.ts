import { defineReduction } from '../../dispatch/reduce/define.js';
import { truthFold, truthOfAnything } from '../../kernels/folds/truth.js';
import { reducerOf } from '../../kernels/lanes/lane.js';
import type { Reduction } from '../types.js';

type Truth = Reduction<'bool', [], unknown, [], boolean>;

function defineTruth(name: string, sought: boolean): Truth {
  const fold = truthFold(sought);
  return defineReduction({
    name,
    output: 'bool',
    mergeable: true,
    builtIn: ({ dtype }) => (dtype === 'generic' ? reducerOf(truthOfAnything(sought)) : fold),
  });
}

/**
 * Whether any element is truthy. It stops early. An empty lane gives false.
 *
 * @example
 * any([0, NaN, 2]).get(); // => true
 * @throws {RangeError} If a dimension is out of range.
 * @throws {TypeError} For an unknown option.
 */
export const any: Truth = /* @__PURE__ */ defineTruth('any', true);

/**
 * Whether every element is truthy. It stops early. An empty lane gives true.
 *
 * @example
 * all([1, NaN, 2]).get(); // => false
 * @throws {RangeError} If a dimension is out of range.
 * @throws {TypeError} For an unknown option.
 */
export const all: Truth = /* @__PURE__ */ defineTruth('all', false);
