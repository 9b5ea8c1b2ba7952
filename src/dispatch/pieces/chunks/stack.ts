/** Reduces arrays stacked along dimension 0. How many rows there are is known only once the last has come. */
import type { Callback } from '../../../core/checks.js';
import { type DType, sizeOf } from '../../../core/dtypes.js';
import { isArrayInput } from '../../../core/input.js';
import { create, type NDArray } from '../../../core/ndarray.js';
import { lengthOf, type Shape, sameShape } from '../../../core/shape.js';
import { reducedDims } from '../../options.js';
import {
  broadcastInput,
  checkBroadcasts,
  expressionOf,
  type Input,
  toInput,
} from '../../read/input.js';
import { writeInto } from '../leaves.js';
import { merges } from '../merger.js';
import { type Region, regionOf, specsOf } from '../region.js';
import { type Request, tooLargeToHold } from './request.js';
import { readStack, type Stack } from './stack-source.js';
import { Summary, type Tile, type TileStates } from './summary.js';
import { transformed, unreadArray } from './unread.js';
import type { Watch } from './watch.js';

/** Where no argument tells the length of a stack, whole lanes are checked as if it had this many elements. */
const MANY_ELEMENTS = 2 ** 30;

/** The rows of a stack according to the labels, or to an array that is not broadcast along them. */
function rowsSpanned(
  request: Request,
  x: Input,
  ndims: number,
  dims: readonly number[],
): number | undefined {
  const { caller, definitions, args, options, groups } = request;
  if (groups && dims.includes(0)) return groups.shape[0];
  const rowsOf = (name: string, value: unknown, spanning: number): number => {
    const own = isArrayInput(value) && toInput(caller, name, value);
    return own && own.ndims === spanning ? own.shape[0] : 1;
  };
  const others = Math.max(...definitions.map((definition) => definition.inputs ?? 1)) - 1;
  const isPerRow = !dims.includes(0) && !definitions.some((definition) => definition.several);
  const perLane = isPerRow ? ndims - dims.length : -1;
  return [
    rowsOf('x', x, ndims),
    ...args.map((value, i) => rowsOf('each argument', value, i < others ? ndims : perLane)),
    rowsOf('where', options.where, ndims),
    rowsOf('weights', options.weights, ndims),
    // A vector of weights runs along the one dimension that is reduced.
    rowsOf('weights', options.weights, sameShape(dims, [0]) ? 1 : ndims),
  ].find((rows) => rows > 1);
}

/** A request on a stack whose length is not known yet. */
interface StackCall {
  /** The call on exactly so many rows, which every array that spans them has to match. */
  on(rows: number): Summary;
  /** A call on so many rows or more. */
  covering(rows: number): Summary;
}

function stackCallOf(request: Request, transform: Callback | undefined, first: Input): StackCall {
  const { caller, definitions, options } = request;
  const { dtype, shape, order } = first;
  const x = transformed(caller, unreadArray(dtype, shape.with(0, 1), order), transform);
  const dims = (definitions[0].dimsOf ?? reducedDims)(caller, options, x);
  const spanned = rowsSpanned(request, x, shape.length, dims);

  function on(rows: number): Summary {
    checkBroadcasts(caller, 'what transform returns', x, shape.with(0, rows));
    return new Summary(request, broadcastInput(x, shape.with(0, rows)));
  }

  function covering(rows: number): Summary {
    const needsLanes = dims.includes(0) && !definitions.every((definition) => merges(definition));
    if (spanned !== undefined || !needsLanes) return on(Math.max(rows, spanned ?? 0));
    // An argument, such as a number of values to trim, need not suit a part of a lane.
    try {
      return on(Math.max(rows, Math.ceil(MANY_ELEMENTS / (lengthOf(shape.slice(1)) || 1))));
    } catch {
      // This error speaks of the rows that there are.
      return on(rows);
    }
  }

  return { on, covering };
}

/** A new array of `shape`, from parts that cover it. */
function joined(caller: string, dtype: DType, shape: Shape, parts: [Region, Input][]): NDArray {
  const whole = create(caller, dtype, shape, 'row-major');
  for (const [region, part] of parts)
    writeInto(caller, expressionOf(part), whole.slice(...specsOf(region)));
  return whole;
}

export async function reduceStack(
  request: Request,
  source: Stack,
  transform: Callback | undefined,
  watch: Watch,
): Promise<NDArray[]> {
  const { caller } = request;
  const tiles: Tile[] = [];
  const held: [Region, Input][] = [];
  let lanes: TileStates | undefined;
  let call: StackCall | undefined;
  let summary: Summary | undefined;
  let rows = 0;
  for await (const chunk of readStack(caller, source, watch)) {
    const { dtype, shape } = chunk;
    const region = { origin: regionOf(shape).origin.with(0, rows), shape };
    rows += shape[0];
    call ??= stackCallOf(request, transform, chunk);
    if (!summary || summary.call.x.shape[0] < rows) summary = call.covering(rows);
    if (!summary.call.dims.includes(0)) {
      tiles.push([region, summary.reduce(region, chunk)]);
    } else if (summary.merges) {
      lanes ??= summary.lanesThrough(region);
      lanes.tree.add(summary.start(region, chunk));
    } else {
      const bytes = lengthOf(shape.with(0, rows)) * sizeOf(dtype);
      if (bytes > request.maxBytes) throw tooLargeToHold(request, bytes);
      held.push([region, joined(caller, dtype, shape, [[regionOf(shape), chunk]])]);
    }
    await watch.advance(Array.isArray(source) ? source.length : undefined);
  }
  call ??= stackCallOf(request, transform, unreadArray('float64', [0]));
  summary = call.on(rows);
  const { shape, length } = summary.call.x;
  if (length === 0) return summary.ofNothing();
  const all = regionOf(shape);
  if (lanes) tiles.push([all, lanes.finish()]);
  if (held.length > 0)
    tiles.push([all, summary.reduce(all, joined(caller, held[0][1].dtype, shape, held.splice(0)))]);
  return summary.assemble(tiles);
}
