/** Reduces arrays stacked along dimension 0. */
import type { Callback } from '../../../core/checks.js';
import { type DType, sizeOf } from '../../../core/dtypes.js';
import { allocate } from '../../../core/memory.js';
import { type NDArray, wrap } from '../../../core/ndarray.js';
import { lengthOf, type Shape } from '../../../core/shape.js';
import { expressionOf, type Input } from '../../read/input.js';
import { writeInto } from '../leaves.js';
import { type Region, regionOf, specsOf } from '../region.js';
import { GrowingCall } from './growing-call.js';
import { type Request, tooLargeToHold } from './request.js';
import { readStack, type Stack } from './stack-source.js';
import type { Summary, Tile } from './summary.js';
import { unreadArray } from './unread.js';
import type { Watch } from './watch.js';

/** A new array of `shape`, from parts that cover it. */
function joined(caller: string, dtype: DType, shape: Shape, parts: [Region, Input][]): NDArray {
  const whole = wrap(dtype, allocate(caller, dtype, lengthOf(shape)), shape, 'row-major');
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
  let lanes: ReturnType<Summary['lanesThrough']> | undefined;
  let growing: GrowingCall | undefined;
  let rows = 0;
  for await (const chunk of readStack(caller, source, watch)) {
    const { dtype, shape } = chunk;
    const region = { origin: regionOf(shape).origin.with(0, rows), shape };
    rows += shape[0];
    growing ??= new GrowingCall(request, transform, chunk);
    const summary = growing.soFar(rows);
    if (summary && !summary.call.dims.includes(0)) {
      tiles.push([region, summary.reduce(region, chunk)]);
    } else if (summary?.merges) {
      lanes ??= summary.lanesThrough(region);
      lanes.tree.add(summary.start(region, chunk));
    } else {
      const bytes = lengthOf(shape.with(0, rows)) * sizeOf(dtype);
      if (bytes > request.maxBytes) throw tooLargeToHold(request, bytes);
      held.push([region, joined(caller, dtype, shape, [[regionOf(shape), chunk]])]);
    }
    await watch.advance(Array.isArray(source) ? source.length : undefined);
  }
  growing ??= new GrowingCall(request, transform, unreadArray('float64', [0]));
  const summary = growing.whole(rows);
  const { shape, length } = summary.call.x;
  if (length === 0) return summary.ofNothing();
  const all = regionOf(shape);
  if (lanes) tiles.push([all, lanes.finish()]);
  if (held.length > 0)
    tiles.push([all, summary.reduce(all, joined(caller, held[0][1].dtype, shape, held.splice(0)))]);
  return summary.assemble(tiles);
}
