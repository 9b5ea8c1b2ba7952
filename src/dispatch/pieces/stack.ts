import { showShape, wrongValue } from '../../core/errors.js';
import { isArrayInput, toNDArray } from '../../core/input.js';
import type { NDArray } from '../../core/ndarray.js';
import { sameShape } from '../../core/shape.js';
import { checkHasDims, reducedDims } from '../options.js';
import type { Call } from '../reduce/definition.js';
import { run } from '../reduce/run.js';
import { CALLER, type ChunkJob } from './chunk-job.js';
import { MergeTree } from './merge-tree.js';
import type { Columns } from './merger.js';
import { assemble, callOn, lanesThrough, type Region, statesOn } from './region.js';

export type Stack = Iterable<unknown> | AsyncIterable<unknown>;

export function isStack(source: unknown): source is Stack {
  return (
    typeof source === 'object' &&
    source !== null &&
    (Array.isArray(source) || !isArrayInput(source)) &&
    (Symbol.asyncIterator in source || Symbol.iterator in source)
  );
}

/** One chunk at a time, with no reading ahead, so a source may fill the same buffer again. */
async function* readChunks(job: ChunkJob, source: Stack): AsyncGenerator<NDArray> {
  const iterator =
    Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  let first: Pick<NDArray, 'dtype' | 'shape'> | undefined;
  try {
    for (let i = 0; ; i++) {
      const { done, value } = await job.receive<IteratorResult<unknown>>(`${i}`, async () => {
        const next = await iterator.next();
        return { ...next, value: await next.value };
      });
      if (done) return;
      let chunk = toNDArray(CALLER, `chunk ${i}`, value);
      // The dtype of nested arrays is a guess, which a null among the numbers changes.
      const guessed = Array.isArray(value) && [chunk.dtype, first?.dtype].includes('generic');
      if (first && guessed && chunk.dtype !== first.dtype) chunk = chunk.astype(first.dtype);
      checkHasDims(CALLER, chunk, `chunk ${i}`);
      first ??= { dtype: chunk.dtype, shape: chunk.shape };
      if (chunk.dtype !== first.dtype || !sameShape(chunk.shape.slice(1), first.shape.slice(1))) {
        const takes = `like the first, of dtype ${first.dtype} and shape ${showShape(['n', ...first.shape.slice(1)])}`;
        throw wrongValue(CALLER, `chunk ${i}`, takes, chunk);
      }
      yield chunk;
    }
  } finally {
    // Not awaited: a source that hangs in a read would hang here too.
    (async () => iterator.return?.())().catch(() => {});
  }
}

/** The first `rows` of an array that spans dimension 0 of a shape of `ndims`; any other value as it is. */
function firstRows(value: unknown, ndims: number, rows: number): unknown {
  const spans =
    isArrayInput(value) && (value as NDArray).ndims === ndims && (value as NDArray).shape[0] > 1;
  return spans ? (value as NDArray).slice([0, rows]) : value;
}

/** Reduces arrays stacked along dimension 0. Until the last has come, the whole is the rows so far. */
export async function reduceStack(job: ChunkJob, source: Stack): Promise<NDArray> {
  const [where, ...args] = [job.options.where, ...job.args].map((value) =>
    isArrayInput(value) ? toNDArray(CALLER, 'each argument', value) : value,
  );
  const parts: [Region, NDArray][] = [];
  let call: Call | undefined;
  let tree: MergeTree<Columns> | undefined;
  for await (const chunk of readChunks(job, source)) {
    const { dtype, shape, ndims } = chunk;
    const region = {
      origin: shape.map((_, dim) => (dim === 0 ? (call?.x.shape[0] ?? 0) : 0)),
      shape,
    };
    const rows = region.origin[0] + shape[0];
    const dims = reducedDims(CALLER, job.options, { ndims });
    const argsSoFar = dims.includes(0)
      ? args
      : args.map((value) => firstRows(value, ndims - dims.length, rows));
    const optionsSoFar = { ...job.options, where: firstRows(where, ndims, rows) };
    call = job.wholeCall(
      dtype,
      shape.with(0, rows),
      call?.x.order ?? chunk.order,
      argsSoFar,
      optionsSoFar,
    );
    const piece = callOn(call, region, chunk);
    if (dims.includes(0)) {
      tree ??= new MergeTree(lanesThrough(job.engine, call, region).merge);
      tree.add(statesOn(job.engine, call, region, piece));
    } else {
      parts.push([region, run(piece, job.engine.pick(piece.dtype))]);
    }
    await job.advance(Array.isArray(source) ? source.length : undefined);
  }
  const whole = job.wholeCall(
    call?.x.dtype ?? 'float64',
    call?.x.shape ?? [0],
    call?.x.order ?? 'row-major',
  );
  if (!call) return run(whole, job.engine.pick(whole.dtype));
  if (tree) {
    const region = { origin: whole.x.shape.map(() => 0), shape: whole.x.shape };
    parts.push([region, lanesThrough(job.engine, whole, region).finish(tree.total())]);
  }
  return assemble(whole, parts);
}
