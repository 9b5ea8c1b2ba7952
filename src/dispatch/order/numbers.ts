/** Lets an engine read a plain array, on the guess that it holds only numbers. */
import { type Expression, leafOf } from '../../core/lazy/expression.js';

export class NumberGuess {
  /** False once something else has been read. The engine's results then mean nothing. */
  holds = true;

  /** With `takesNulls`, `null` and `undefined` are NaN. */
  constructor(readonly takesNulls: boolean) {}

  /** A plain array as float64. Any other value stays as it is. */
  apply(value: Expression): Expression {
    if (value.kind !== 'leaf' || !Array.isArray(value.data)) return value;
    const items: readonly unknown[] = value.data;
    const copy = (start: number, count: number, to: unknown, at: number): void => {
      const numbers = to as Float64Array;
      for (let i = 0; i < count; i++) {
        const item = items[start + i];
        if (typeof item === 'number') numbers[at + i] = item;
        else if (this.takesNulls && (item === null || item === undefined)) numbers[at + i] = NaN;
        else this.holds = false;
      }
    };
    return leafOf({ ...value, dtype: 'float64', data: { length: items.length, copy } });
  }
}
