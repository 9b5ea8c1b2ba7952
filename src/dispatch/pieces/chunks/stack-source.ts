/** Reads the arrays of an iterable, which are stacked along dimension 0. */

import { showShape, wrongKind, wrongValue } from '../../../core/errors.js';
import { isArrayInput } from '../../../core/input.js';
import { type ArrowVector, isArrowVector } from '../../../core/interop/arrow.js';
import { NDArray } from '../../../core/ndarray.js';
import { sameShape } from '../../../core/shape.js';
import { checkHasDims } from '../../options.js';
import { expressionOf, type Input, toInput } from '../../read/input.js';
import { splitNulls } from '../../read/nulls.js';
import { widenedForNulls } from '../batch.js';
import type { Watch } from './watch.js';

export type Stack = Iterable<unknown> | AsyncIterable<unknown>;

/** An array that is iterable is no stack: it gives its own elements or rows, and not chunks. */
export function isStack(source: unknown): source is Stack {
  if (typeof source !== 'object' || source === null) return false;
  if (Array.isArray(source)) return true;
  const iterates = Symbol.asyncIterator in source || Symbol.iterator in source;
  return iterates && !ArrayBuffer.isView(source) && !isArrayInput(source);
}

/** Whether an item is `[...index, value]`, as a `Map` and some libraries' matrices give. */
function isEntryOf(source: Stack, item: unknown): boolean {
  const { get } = source as { get?: unknown };
  if (typeof get !== 'function' || !Array.isArray(item) || item.length < 2) return false;
  try {
    return (
      get.length === item.length - 1 && Object.is(get.apply(source, item.slice(0, -1)), item.at(-1))
    );
  } catch {
    return false;
  }
}

/** A batch in a dtype that any later one can have too. */
function batchOf(caller: string, i: number, vector: ArrowVector, chunk: Input): Input {
  if (splitNulls(expressionOf(chunk))) {
    const takes =
      'free of nulls as 64-bit integers; pass each batch through decode, which rounds to float64';
    throw wrongValue(caller, `chunk ${i}`, takes, vector);
  }
  return widenedForNulls(vector, chunk);
}

/** One chunk at a time, with no reading ahead, so a source may fill the same buffer again. */
export async function* readStack(
  caller: string,
  source: Stack,
  watch: Watch,
): AsyncGenerator<Input> {
  const iterator =
    Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  let first: Pick<Input, 'dtype' | 'shape'> | undefined;
  try {
    for (let i = 0; ; i++) {
      const { done, value } = await watch.receive<IteratorResult<unknown>>(
        `chunk ${i}`,
        async () => {
          const next = await iterator.next();
          return { ...next, value: await next.value };
        },
      );
      if (done) return;
      if (i === 0 && isEntryOf(source, value)) {
        const takes = 'an iterable of arrays, and not of indices with values';
        throw wrongKind(caller, 'source', takes, source);
      }
      let chunk = toInput(caller, `chunk ${i}`, value);
      if (isArrowVector(value)) chunk = batchOf(caller, i, value, chunk);
      // The dtype of nested arrays is a guess, which a null among the numbers changes.
      const guessed = Array.isArray(value) && [chunk.dtype, first?.dtype].includes('generic');
      if (first && guessed && chunk instanceof NDArray && chunk.dtype !== first.dtype)
        chunk = chunk.astype(first.dtype);
      checkHasDims(caller, chunk, `chunk ${i}`);
      first ??= { dtype: chunk.dtype, shape: chunk.shape };
      if (chunk.dtype !== first.dtype || !sameShape(chunk.shape.slice(1), first.shape.slice(1))) {
        const takes = `like the first, of dtype ${first.dtype} and shape ${showShape(['n', ...first.shape.slice(1)])}`;
        throw wrongValue(caller, `chunk ${i}`, takes, chunk);
      }
      yield chunk;
    }
  } finally {
    // Not awaited: a source that hangs in a read would hang here too.
    (async () => iterator.return?.())().catch(() => {});
  }
}
