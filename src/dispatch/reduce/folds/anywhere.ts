import type { Expression } from '../../../core/lazy/expression.js';
import { lengthOf, type Shape } from '../../../core/shape.js';
import { runFolds } from '../../../kernels/engine/folds.js';
import { truthFold } from '../../../kernels/folds/truth.js';
import { fastTermsOf, foldPlanOf } from './fast.js';
import { walkBlocks } from './plain-walk.js';

/** Whether a condition holds anywhere in `shape`. */
export function holdsAnywhere(caller: string, shape: Shape, condition: Expression): boolean {
  const x = { shape, order: 'row-major', length: lengthOf(shape) } as const;
  const geometry = { caller, x, dims: [...shape.keys()], kept: [] };
  const found = new Uint8Array(1);
  const terms = [{ fold: truthFold(true), selection: { values: [condition] } }];
  if (!runFolds(foldPlanOf(geometry, fastTermsOf(terms)), [{ dtype: 'bool', data: found }]))
    walkBlocks(geometry, terms, ([[holds]]) => {
      found[0] = holds;
    });
  return found[0] > 0;
}
