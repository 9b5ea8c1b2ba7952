import { Bench, type Statistics } from 'tinybench';
import { cast } from '../../core/cast.js';
import {
  type Callback,
  checkDtype,
  checkFunction,
  checkNonNegative,
  checkOptions,
  listCheck,
} from '../../core/checks.js';
import { type DType, sizeOf } from '../../core/dtypes.js';
import { wrongKind } from '../../core/errors.js';
import type { NDArray } from '../../core/ndarray.js';
import { checkShape, type Shape } from '../../core/shape.js';
import { later } from '../../dispatch/options.js';
import { definitionOf } from '../../dispatch/reduce/define.js';
import type { Explanation } from '../../dispatch/reduce/run.js';
import { zeros } from '../arrays/create.js';
import type { AnyReduction } from '../types.js';
import { sampler } from './samples.js';

/** A function to compare with. It gets the same array and arguments, then `{ dims }`. A promise is awaited. */
type Rival = (x: NDArray, ...rest: never[]) => unknown;

/** The cases to time: every shape in every dtype. */
export interface BenchmarkOptions {
  /** By default one vector of a million elements. */
  shapes?: readonly Shape[];
  /** By default `float64`. */
  dtypes?: readonly DType[];
  dims?: readonly number[];
  /** The reduction's arguments after its inputs. */
  args?: readonly unknown[];
  /** Functions to time beside the reduction, by name. */
  against?: Readonly<Record<string, Rival>> | readonly Rival[];
  /** Milliseconds for each function in each case; 200 by default. */
  time?: number;
}

/** One case. A `vs …` column is that function's time over the reduction's: above 1, the reduction wins. */
export interface BenchmarkRow {
  shape: string;
  dtype: DType;
  kernel: DType;
  backend: Explanation['backend'];
  engine: Explanation['engine'];
  'median µs': number;
  'GB/s': number;
  /** The relative margin of error of the mean time. */
  'margin %': number;
  [rival: `vs ${string}`]: number;
}

function checkRivals(caller: string, name: string, value: unknown): [string, Callback][] {
  if (typeof value !== 'object' || value === null)
    throw wrongKind(caller, name, 'an object of functions', value);
  return Object.entries(value).map(([key, rival]) => {
    const run = checkFunction(caller, `${name}.${key}`, rival);
    return [Array.isArray(value) ? run.name || key : key, run];
  });
}

function isThenable(value: unknown): boolean {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** A function whose first call gives a promise is timed until each promise settles. */
async function measure(name: string, run: () => unknown, time: number): Promise<Statistics> {
  const first = run();
  const awaits = isThenable(first);
  await first;
  const runAwaited = async (): Promise<void> => void (await run());
  const runAtOnce = (): void => {
    if (isThenable(run()))
      throw new TypeError(`benchmark: ${name} must return a promise always or never; got both`);
  };
  const bench = new Bench({
    time,
    warmupTime: time / 2,
    iterations: 5,
    warmupIterations: 2,
    throws: true,
  });
  bench.add(name, awaits ? runAwaited : runAtOnce, { async: awaits });
  const [{ result }] = await bench.run();
  if (result.state !== 'completed') throw new Error(`benchmark: a case ended as ${result.state}`);
  return result.latency;
}

const rounded = (value: number): number => Number(value.toPrecision(3));

/**
 * Times a reduction on random arrays with tinybench, and gives rows for `console.table`.
 *
 * @example
 * const rows = await benchmark(sum, { shapes: [[100, 100]], dims: [0], time: 10 });
 * rows[0].kernel; // => 'float64'
 * @throws {TypeError} If `op` is not a reduction, or for an unknown option. The promise rejects.
 */
export async function benchmark(
  op: AnyReduction,
  options?: BenchmarkOptions,
): Promise<BenchmarkRow[]> {
  const { inputs = 1 } = definitionOf('benchmark', op);
  const given = checkOptions('benchmark', options, {
    shapes: listCheck(checkShape),
    dtypes: listCheck(checkDtype),
    dims: later,
    args: listCheck(later),
    against: checkRivals,
    time: checkNonNegative,
  });
  const {
    shapes = [[1e6]],
    dtypes = ['float64'],
    dims,
    args = [],
    against = [],
    time = 200,
  } = given;
  const rows: BenchmarkRow[] = [];
  for (const shape of shapes) {
    for (const dtype of dtypes) {
      const x = zeros(shape, { dtype });
      const next = sampler(dtype);
      for (let i = 0; i < x.length; i++)
        (x.data as unknown[])[i] = cast('benchmark', next(), dtype);
      const others = Array.from({ length: inputs - 1 }, () => (x.ndims > 0 ? x.flip(0) : x).copy());
      const passed = [x, ...others, ...args, { dims }];
      const { kernel, backend, engine } = (op.explain as Callback)(...passed) as Explanation;
      const { p50, rme } = await measure('op', () => (op as unknown as Callback)(...passed), time);
      const row: BenchmarkRow = {
        shape: shape.join('×'),
        dtype,
        kernel,
        backend,
        engine,
        'median µs': rounded(p50 * 1e3),
        'GB/s': rounded((x.length * sizeOf(dtype)) / p50 / 1e6),
        'margin %': rounded(rme),
      };
      for (const [name, rival] of against) {
        const theirs = await measure(`against.${name}`, () => rival(...passed), time);
        row[`vs ${name}`] = rounded(theirs.p50 / p50);
      }
      rows.push(row);
    }
  }
  return rows;
}
