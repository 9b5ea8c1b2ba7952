/** Every operation, for finding one by its name. */
import type { Operation } from '../../core/lazy/operation.js';
import * as arithmetic from './arithmetic.js';
import * as comparison from './comparison.js';
import * as exponential from './exponential.js';

import * as power from './power.js';
import * as selection from './selection.js';
import * as trigonometric from './trigonometric.js';

export function operationNamed(name: string): Operation | undefined {
  const rows = [
    arithmetic,
    comparison,
    exponential,

    power,
    selection,
    trigonometric,
  ].flatMap(Object.values);
  return rows.find((row) => typeof row === 'object' && row.name === name);
}
