import { rangeOf } from './cast.js';
import { type DType, isFloat, sizeOf } from './dtypes.js';

const NARROWEST_FIRST: readonly DType[] = [
  'uint8',
  'int8',
  'uint16',
  'int16',
  'uint32',
  'int32',
  'uint64',
  'int64',
  'float32',
];

function holds(wide: DType, dtype: DType): boolean {
  if (dtype === wide || dtype === 'bool') return true;
  if (isFloat(dtype)) return false;
  if (isFloat(wide)) return sizeOf(dtype) < 4;
  const [[lowest, beyond], [least, limit]] = [rangeOf(dtype), rangeOf(wide)];
  return lowest >= least && beyond <= limit;
}

/** The dtype for the elements of several, as in NumPy: the narrowest that holds them all, or else float64. */
export function promote(dtypes: readonly DType[]): DType {
  const distinct = [...new Set(dtypes)];
  if (distinct.length === 1) return distinct[0];
  if (distinct.includes('generic')) return 'generic';
  return NARROWEST_FIRST.find((wide) => distinct.every((dtype) => holds(wide, dtype))) ?? 'float64';
}
