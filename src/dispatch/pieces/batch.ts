/** Nulls change the dtype of an Arrow vector, and the pieces of one reduction have to agree in theirs. */
import { holdsNumbers, isBig, isFloat } from '../../core/dtypes.js';
import { type ArrowVector, holdsTruths } from '../../core/interop/arrow.js';
import { decoded } from '../elements/decode.js';
import { lazyOf } from '../elements/evaluate.js';
import { expressionOf, type Input } from '../read/input.js';
import { splitNulls } from '../read/nulls.js';

/** Booleans and integers of up to 32 bits as float64, which can also hold the nulls of any other batch. */
export function widenedForNulls(vector: ArrowVector, batch: Input): Input {
  const expression = expressionOf(batch);
  const widens = holdsNumbers(batch.dtype)
    ? !isFloat(batch.dtype)
    : holdsTruths(vector) && !isBig(batch.dtype) && !splitNulls(expression);
  return widens ? lazyOf(decoded(expression, {}), batch.shape, batch.order) : batch;
}
