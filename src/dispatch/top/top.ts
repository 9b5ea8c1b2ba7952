/** Finds the best few of each lane. */
import { axesOf, mergeAxes, sortAxes, unitAxis } from '../../core/axes.js';
import { isBig } from '../../core/dtypes.js';
import { allocate } from '../../core/memory.js';
import type { NDArray } from '../../core/ndarray.js';
import { writerOf } from '../../core/transfer.js';
import { Leaders, type TieBreak } from '../../kernels/top/leaders.js';
import { forEachBlock, type Sweep } from '../read/blocks.js';
import { elementReaderOf } from '../read/element.js';
import { expressionOf } from '../read/input.js';
import { splitNulls } from '../read/nulls.js';
import { masked } from '../read/selection.js';
import { moved, type Offsets, type Source, sourceOf, whileReading } from '../read/source.js';
import { LEAST_FOR_SIMD } from '../read/stage.js';
import type { Call } from '../reduce/definition.js';
import { plainScanner, type Ranked, simdScanner } from './scanners.js';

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
  const own = expressionOf(x);
  const split = x.dtype === 'generic' ? splitNulls(own) : undefined;
  const value = split ? masked(split.values, split.present) : own;
  const source = sourceOf(caller, x.shape, [value]);
  const sweep = sweepAlong(source, call, values);
  const { inner, outer } = sweep;
  const [place, position] = [source.leaves.length, source.leaves.length + 1];
  const [k, step] = [values.shape[dims[0]], values.strides[dims[0]]];

  // Keys are float64, so 64-bit integers that differ can tie. Those are looked up.
  const element =
    isBig(x.dtype) || split ? elementReaderOf(source, split?.values ?? own) : undefined;
  let laneStart: Offsets = [];
  const exactAt = (at: number): bigint => element?.(moved(laneStart, inner.strides, at)) as bigint;
  const tieBreak: TieBreak = (at, other) =>
    (sign * Number(exactAt(at) - exactAt(other)) || other - at) < 0;

  const leaders = new Leaders(caller, k, element && tieBreak);
  const search = { source, value, sweep, leaders, sign };
  const scanner = (x.length >= LEAST_FOR_SIMD && simdScanner(search)) || plainScanner(search);
  const write = writerOf(caller, values.dtype, values.data);
  const laneStep = outer.strides[place];
  let held: Ranked | undefined;

  /** Ranks the runs of a block, which are lanes or one part of a lane. `undefined` until the last part. */
  function rankBlock(start: Offsets, lanes: number, n: number): Ranked | undefined {
    const first = start[position];
    scanner.load(start, lanes, n);
    const ranked = element || n < laneLength ? undefined : scanner.rank?.(lanes, n);
    // No block has more lanes than the first.
    held ??= ranked ?? {
      positions: allocate(caller, 'int32', k * lanes),
      values: allocate(caller, 'float64', k * lanes),
    };
    for (let lane = 0; lane < lanes; lane++) {
      if (ranked && ranked.positions[lane * k] >= 0) continue;
      if (element && first === 0) laneStart = moved(start, outer.strides, lane);
      scanner.scan(lane, n, first);
      if (first + n < laneLength) return undefined;
      leaders.finish();
      for (let i = 0, to = start[place] + lane * laneStep; i < k; i++, to += step) {
        held.positions[lane * k + i] = leaders.positions[i];
        held.values[lane * k + i] = sign * leaders.keys[i];
        if (element)
          (values.data as unknown[])[to] = Number.isNaN(leaders.keys[i])
            ? NaN
            : exactAt(leaders.positions[i]);
      }
    }
    return held;
  }

  function store(ranked: Ranked, corner: number, lanes: number): void {
    const { data } = indices;
    const { positions } = ranked;
    for (let lane = 0, from = 0; lane < lanes; lane++)
      for (let i = 0; i < k; i++) data[corner + lane * laneStep + i * step] = positions[from++];
    if (element) return;
    if (laneStep === k * step) write(k * lanes, ranked.values, 0, corner, step);
    else
      for (let i = 0; i < lanes; i++) write(k, ranked.values, i * k, corner + i * laneStep, step);
  }

  whileReading(source, () =>
    forEachBlock(sweep, scanner.capacity, (start, lanes, n) => {
      const ranked = rankBlock(start, lanes, n);
      if (ranked) store(ranked, start[place], lanes);
    }),
  );
}
