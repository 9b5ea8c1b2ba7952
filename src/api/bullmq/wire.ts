/** What lies in Redis: text with a checksum, in which arrays are base64. docs/cluster.md describes it. */
import { crc32 } from 'node:zlib';
import { checkCount, checkDtype, checkList, checkString } from '../../core/checks.js';
import { type DType, sizeOf, type TypedArray } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import { type Leaf, leafOf } from '../../core/lazy/expression.js';
import { allocate } from '../../core/memory.js';
import { type NDArray, wrap } from '../../core/ndarray.js';
import { withoutRepeats } from '../../core/overlap.js';
import { checkShape, lengthOf, type Shape } from '../../core/shape.js';
import type { Outcome } from '../../dispatch/pieces/chunks/plan.js';
import { copyOfLeaf, distinctLength } from '../../dispatch/pieces/leaves.js';
import type { Columns } from '../../dispatch/pieces/merger.js';
import { checkEncoded, checkRecord, encode, type Plain } from '../../dispatch/pieces/plain.js';

export const CALLER = 'cluster.reduce';

/** Has to change with the format, with how a plan is cut into batches, and with the states of any reduction. */
export const VERSION = 1;

/** The data of a job. A worker adds the outcome, so that it goes when the job is removed. */
export interface JobData {
  readonly version: number;
  /** The id of the call, whose description lies under `keyOfCall`. */
  readonly call: string;
  readonly batch: number;
  readonly outcome?: string;
}

export function keyOfCall(queue: { toKey(name: string): string }, call: string): string {
  return queue.toKey(`call:${call}`);
}

/** The version comes first, since the rest of a job of another version may mean anything. */
export function checkJob(data: unknown): JobData {
  const damaged = `${CALLER}: a job is damaged`;
  const job = checkRecord(damaged, 'its data', data);
  const version = checkCount(damaged, 'version', job.version);
  if (version !== VERSION) {
    throw new RangeError(
      `${CALLER}: the job has format version ${version}, and the worker that took it has version ${VERSION}; run the same release of ndreduce everywhere`,
    );
  }
  const call = checkString(damaged, 'call', job.call);
  return { version, call, batch: checkCount(damaged, 'batch', job.batch) };
}

export function seal(value: object): string {
  const text = JSON.stringify(value);
  return `${crc32(text)} ${text}`;
}

/** `damaged` begins the message of any error. */
export function unseal(damaged: string, sealed: unknown): Record<string, unknown> {
  const whole = checkString(damaged, 'its text', sealed);
  const gap = whole.indexOf(' ');
  const text = whole.slice(gap + 1);
  if (whole.slice(0, gap) !== String(crc32(text)))
    throw new RangeError(`${damaged}: its checksum does not match`);
  return checkRecord(damaged, 'its text', JSON.parse(text));
}

/** A row-major array. */
export interface WireArray {
  readonly dtype: DType;
  readonly shape: Shape;
  readonly data: Plain;
}

/** With base64's third on top, this stays within a string of V8 and a value of Redis, both 512 MiB. */
const MOST_BYTES = 2 ** 28;

/** Makes the function that writes the arrays of one text, which the error calls `what`. */
export function arrayWriter(what: string): (leaf: Leaf) => WireArray {
  let bytes = 0;
  return (leaf) => {
    const { dtype } = leaf;
    bytes += distinctLength(leaf) * sizeOf(dtype);
    if (bytes > MOST_BYTES) throw wrongValue(CALLER, what, `at most ${MOST_BYTES} bytes`, bytes);
    const { data } = copyOfLeaf(CALLER, leaf);
    return {
      dtype,
      shape: withoutRepeats(leaf).shape,
      data: Array.isArray(data)
        ? encode(CALLER, data)
        : bytesOf(data as TypedArray).toString('base64'),
    };
  };
}

function bytesOf({ buffer, byteOffset, byteLength }: TypedArray): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

export function readArray(damaged: string, given: unknown): NDArray {
  const wire = checkRecord(damaged, 'an array', given);
  const dtype = checkDtype(damaged, 'dtype', wire.dtype);
  const shape = checkShape(damaged, 'shape', wire.shape);
  const length = lengthOf(shape);
  if (dtype === 'generic') {
    const items = checkList(damaged, 'data', wire.data, checkEncoded);
    if (items.length === length) return wrap(dtype, items, shape, 'row-major');
  } else {
    const text = checkString(damaged, 'data', wire.data);
    if (Buffer.byteLength(text, 'base64') === length * sizeOf(dtype)) {
      const data = allocate(damaged, dtype, length);
      if (bytesOf(data).write(text, 'base64') === data.byteLength)
        return wrap(dtype, data, shape, 'row-major');
    }
  }
  throw wrongValue(damaged, 'the data of an array', `${length} elements of ${dtype}`, wire.data);
}

export function writeOutcome({ call, batch }: JobData, outcome: Outcome): string {
  const write = arrayWriter('what one job gives (store smaller chunks, or use fewer groups)');
  const writeColumn = (data: Columns[number]): WireArray =>
    write(
      leafOf(wrap(Array.isArray(data) ? 'generic' : 'float64', data, [data.length], 'row-major')),
    );
  return seal(
    outcome.kind === 'tiles'
      ? { call, batch, tiles: outcome.tiles.map((results) => results.map((x) => write(leafOf(x)))) }
      : { call, batch, states: outcome.states.map((columns) => columns.map(writeColumn)) },
  );
}

/** The outcome that a worker added to the job for `expected`. */
export function readOutcome(expected: JobData, data: Partial<JobData> | undefined): Outcome {
  const damaged = `${CALLER}: the outcome of job ${expected.batch} is damaged`;
  const { call, batch, tiles, states } = unseal(damaged, data?.outcome);
  if (call !== expected.call || batch !== expected.batch)
    throw wrongValue(damaged, 'its batch', `${expected.batch} of this call`, batch);
  const arrays = checkList(damaged, 'its arrays', tiles ?? states, (_caller, name, list) =>
    checkList(damaged, name, list, (_own, _name, wire) => readArray(damaged, wire)),
  );
  return tiles
    ? { kind: 'tiles', tiles: arrays }
    : { kind: 'states', states: arrays.map((list) => list.map((x) => x.data) as Columns) };
}
