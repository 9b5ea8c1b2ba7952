/** Finds the best few of each lane. SIMD rules most elements out, and a heap ranks the rest. */
import { axesOf, mergeAxes, sortAxes, unitAxis } from '../../core/axes.js';
import { isBig } from '../../core/dtypes.js';
import type { Expression } from '../../core/lazy/expression.js';
import type { NDArray } from '../../core/ndarray.js';
import { topBinaries } from '../../kernels/simd/compiled/binaries.js';
import { Leaders, type TieBreak } from '../../kernels/top/leaders.js';
import { forEachBlock, type Sweep } from '../read/blocks.js';
import { elementReaderOf } from '../read/element.js';
import { expressionOf } from '../read/input.js';
import { runReaderOf } from '../read/reader.js';
import { moved, type Offsets, type Source, sourceOf, whileReading } from '../read/source.js';
import { LEAST_FOR_SIMD, stagerOf } from '../read/stage.js';
import type { Call } from '../reduce/definition.js';

interface TopExports {
  sift(at: number, n: number, k: number, floor: number, sign: number, out: number): number;
  rank(at: number, n: number, k: number, sign: number, out: number): number;
}

/** Offers the runs of a block to the leaders, each element times `sign`. */
interface Scanner {
  readonly capacity: number;
  load(start: Offsets, rows: number, n: number): void;
  /** `first` is the position in its lane at which the run starts. */
  scan(row: number, n: number, first: number): void;
  /** For a run that is a whole lane, tries to leave the leaders as they would finish. */
  rank?(row: number, n: number): boolean;
}

interface Search {
  readonly source: Source;
  readonly value: Expression;
  readonly sweep: Sweep;
  readonly leaders: Leaders;
  readonly sign: number;
}

/** The positions of so many elements fit in the scratch before the blocks. */
const MOST_SIFTED = 32768;
/** For more, the kernel would mostly find too many candidates to rank them itself. */
const MOST_RANKED = 32;

function plainScanner({ source, value, sweep, leaders, sign }: Search): Scanner {
  const { inner, outer } = sweep;
  const read = runReaderOf(source, value);
  const run = new Float64Array(Math.min(inner.size, 4096));
  let corner: Offsets = [];
  return {
    capacity: run.length,
    load(start) {
      corner = start;
    },
    scan(row, n, first) {
      read(n, inner.strides, moved(corner, outer.strides, row), run, 0);
      for (let i = 0; i < n; i++) leaders.offer(sign * run[i], first + i);
    },
  };
}

function simdScanner({ source, value, sweep, leaders, sign }: Search): Scanner | undefined {
  const wanted = [{ expression: value, formats: { float64: true, float32: true } }];
  const stager = stagerOf(source, { wanted, strides: sweep.inner.strides });
  if (!stager) return undefined;
  const [staged] = stager.values;
  const single = staged.format === 'float32';
  const kernels = stager.workspace.load<TopExports>(topBinaries[single ? 'float32' : 'float64'][0]);
  if (!kernels) return undefined;
  const { buffer, scratch } = stager.workspace;
  const memory = single ? new Float32Array(buffer) : new Float64Array(buffer);
  const found = new Int32Array(buffer, scratch, MOST_SIFTED);
  const { k } = leaders;
  return {
    capacity: Math.min(stager.capacity, MOST_SIFTED),
    load: (start, rows, n) => stager.stage(start, rows, sweep.outer.strides, n),
    rank(row, n) {
      const address = staged.address + row * staged.rowStep;
      if (k > MOST_RANKED || !kernels.rank(address, n, k, sign, scratch)) return false;
      for (let i = 0, at = address / staged.gap; i < k; i++) {
        leaders.positions[i] = found[i];
        leaders.keys[i] = sign * memory[at + found[i]];
      }
      return true;
    },
    scan(row, n, first) {
      const address = staged.address + row * staged.rowStep;
      const at = address / staged.gap;
      const count = n < 16 ? -1 : kernels.sift(address, n, k, leaders.floor, sign, scratch);
      if (count < 0) for (let i = 0; i < n; i++) leaders.offer(sign * memory[at + i], first + i);
      for (let i = 0; i < count; i++) leaders.offer(sign * memory[at + found[i]], first + found[i]);
    },
  };
}

/** Runs go along `dim`. After the arrays, the operands are the lane's place in `result` and a position in the lane. */
function sweepAlong({ shape, leaves }: Source, call: Call, result: NDArray): Sweep {
  const [dim] = call.dims;
  const operands = [
    ...leaves.map(({ strides }) => strides),
    result.strides.with(dim, 0),
    shape.map((_, other) => Number(other === dim)),
  ];
  const axes = mergeAxes(sortAxes(axesOf(shape, operands, call.kept)));
  const outer = axes.pop() ?? unitAxis(operands.length);
  const inner = { size: shape[dim], strides: operands.map((strides) => strides[dim]) };
  return { axes, outer, inner, offsets: [...leaves.map(({ offset }) => offset), 0, 0] };
}

/** Fills `values` and `indices`, which are new and alike, with the greatest of each lane times `sign`. */
export function fillTop(
  call: Call,
  sign: number,
  values: NDArray,
  indices: NDArray<'int32'>,
): void {
  const { caller, x, dims, laneLength } = call;
  const value = expressionOf(x);
  const source = sourceOf(caller, x.shape, [value]);
  const sweep = sweepAlong(source, call, values);
  const { inner, outer } = sweep;
  const [place, position] = [source.leaves.length, source.leaves.length + 1];
  const [k, step] = [values.shape[dims[0]], values.strides[dims[0]]];

  // Keys are float64, so 64-bit integers that differ can tie. Those are looked up.
  const element = isBig(x.dtype) ? elementReaderOf(source, value) : undefined;
  let laneStart: Offsets = [];
  const exactAt = (at: number): bigint => element?.(moved(laneStart, inner.strides, at)) as bigint;
  const tieBreak: TieBreak = (at, other) =>
    (sign * Number(exactAt(at) - exactAt(other)) || other - at) < 0;

  const leaders = new Leaders(caller, k, element && tieBreak);
  const search = { source, value, sweep, leaders, sign };
  const scanner = (x.length >= LEAST_FOR_SIMD && simdScanner(search)) || plainScanner(search);
  const { keys, positions } = leaders;
  const [best, where] = [values.data as unknown[], indices.data];
  whileReading(source, () =>
    forEachBlock(sweep, scanner.capacity, (start, rows, n) => {
      const first = start[position];
      scanner.load(start, rows, n);
      for (let row = 0; row < rows; row++) {
        if (element && first === 0) laneStart = moved(start, outer.strides, row);
        if (element || n < laneLength || !scanner.rank?.(row, n)) {
          scanner.scan(row, n, first);
          if (first + n < laneLength) continue;
          leaders.finish();
        }
        for (let i = 0, to = start[place] + row * outer.strides[place]; i < k; i++, to += step) {
          best[to] = element ? exactAt(positions[i]) : sign * keys[i];
          where[to] = positions[i];
        }
      }
    }),
  );
}
