/** A call as data, from which a worker makes the same plan as the cluster has. */
import {
  type Callback,
  checkBoolean,
  checkCount,
  checkList,
  checkPositiveCount,
  checkString,
} from '../../core/checks.js';
import { wrongKind, wrongValue } from '../../core/errors.js';
import { type Leaf, leafOf } from '../../core/lazy/expression.js';
import { wrap } from '../../core/ndarray.js';
import { Grouping } from '../../dispatch/groups/grouping.js';
import { ChunkPlan } from '../../dispatch/pieces/chunks/plan.js';
import { type ChunkGroups, checkMaxBytes } from '../../dispatch/pieces/chunks/request.js';
import { isUnread, transformed, unreadLeaf } from '../../dispatch/pieces/chunks/unread.js';
import { ReadError, untilAborted, Watch } from '../../dispatch/pieces/chunks/watch.js';
import { isZarr, ZarrSource } from '../../dispatch/pieces/chunks/zarr-source.js';
import {
  canonical,
  checkEncoded,
  checkRecord,
  encode,
  mapValues,
} from '../../dispatch/pieces/plain.js';
import { writeGraph } from '../../dispatch/pieces/portable/graph.js';
import {
  type FindReduction,
  readReduction,
  writeReduction,
} from '../../dispatch/pieces/portable/reduction.js';
import {
  readValue,
  settledOptions,
  writeOptions,
  writeValue,
} from '../../dispatch/pieces/portable/value.js';
import type { Input } from '../../dispatch/read/input.js';
import { definitionOf } from '../../dispatch/reduce/define.js';
import { arrayWriter, CALLER, readArray, seal, unseal } from './wire.js';

const DAMAGED = `${CALLER}: the description of the call is damaged`;

/** What is in the place of the stand-in's data. */
const SOURCE = 'source';

/** The source of a name, from the user's `open`. */
export async function openSource(
  open: Callback,
  name: string,
  decode: boolean,
  watch: Watch,
): Promise<ZarrSource> {
  const { signal } = watch.control;
  const array = await untilAborted(signal, () => open(name)).catch((cause) => {
    signal?.throwIfAborted();
    throw new ReadError(`${CALLER}: could not open the source '${name}'`, cause);
  });
  if (isZarr(array)) return ZarrSource.open(CALLER, array, decode, watch);
  throw wrongKind(CALLER, `what open gives for the source '${name}'`, 'a zarrita array', array);
}

/** The two sides open the source each for itself, and have to find the same. */
function traitsOfSource({ shape, chunks, dtype, standIn }: ZarrSource): string {
  return canonical({
    shape,
    chunks,
    dtype,
    decoding: writeGraph(CALLER, [standIn.expression]).nodes,
  });
}

/** All that can be compared of two kernels of one name. */
function traitsOfReductions({ summary }: ChunkPlan): string {
  return canonical(
    summary.aggregates.map(({ call, merges }) => ({ dtype: call.resultDtype, merges })),
  );
}

function checkSame(what: string, here: string, there: unknown): void {
  if (here === there) return;
  throw new RangeError(
    `${CALLER}: ${what} must be the same for a worker as for the cluster; got ${here} and ${there}`,
  );
}

/** A kernel that is registered in one process only would make the result depend on who runs a job. */
function checkNoRegistered({ summary }: ChunkPlan): void {
  for (const [i, definition] of summary.request.definitions.entries()) {
    const { dtype } = summary.aggregates[i].call;
    if (definition.kernels || !definition.pick(dtype).custom) continue;
    throw new TypeError(
      `${CALLER}: ${definition.name} has a registered kernel for ${dtype}, which cannot cross processes`,
    );
  }
}

export function describeCall(
  plan: ChunkPlan,
  name: string,
  decode: boolean,
  concurrency: number | undefined,
): string {
  const { request, call, aggregates } = plan.summary;
  const { definitions, args, groups } = request;
  if ([...args, request.options.accessor].some((value) => typeof value === 'function'))
    throw new TypeError(
      `${CALLER}: an accessor or a predicate is code, which is never sent; use transform, or a formula`,
    );
  checkNoRegistered(plan);
  const writeArray = arrayWriter('the arrays of a call');
  const writeLeaf = (leaf: Leaf): unknown => (isUnread(leaf) ? SOURCE : writeArray(leaf));
  const checked = Object.assign({}, ...aggregates.map((own) => own.call.options));
  const options = mapValues(request.options, (_given, key) => checked[key]);
  return seal({
    name,
    decode,
    concurrency,
    source: traitsOfSource(plan.source),
    results: traitsOfReductions(plan),
    reductions: definitions.map((definition) => writeReduction(CALLER, definition)),
    x: writeValue(CALLER, call.x, writeLeaf),
    args: args.map((value) => writeValue(CALLER, value, writeLeaf)),
    options: writeOptions(CALLER, settledOptions(CALLER, options, call.x.shape), writeLeaf),
    groups: groups && {
      codes: writeArray(leafOf(wrap('int32', groups.grouping.codes, groups.shape, 'row-major'))),
      count: groups.grouping.count,
      absolute: groups.absolute,
    },
    maxBytes: encode(CALLER, request.maxBytes),
    simd: request.simd,
  });
}

function readGroups(given: unknown): ChunkGroups {
  const groups = checkRecord(DAMAGED, 'groups', given);
  const count = checkCount(DAMAGED, 'the number of groups', groups.count);
  const { data: codes, shape } = readArray(DAMAGED, groups.codes);
  if (!(codes instanceof Int32Array) || codes.some((code) => code < -1 || code >= count))
    throw wrongValue(DAMAGED, 'the codes of the groups', `int32 from -1 to ${count - 1}`, codes);
  return {
    grouping: new Grouping({ codes, count }, !codes.includes(-1)),
    shape,
    absolute: checkBoolean(DAMAGED, 'absolute', groups.absolute),
  };
}

/** In a worker: the plan of a call. It reaches only what `open` and `find` give it, and checks all else. */
export async function planOf(
  sealed: unknown,
  open: Callback,
  find: FindReduction,
): Promise<{ plan: ChunkPlan; concurrency: number | undefined }> {
  const call = unseal(DAMAGED, sealed);
  const definitions = checkList(
    DAMAGED,
    'reductions',
    call.reductions,
    (_caller, _name, portable) => definitionOf(CALLER, readReduction(DAMAGED, portable, find)),
  );
  if (definitions.length === 0) throw wrongValue(DAMAGED, 'reductions', 'one or more', definitions);
  const name = checkString(DAMAGED, 'name', call.name);
  const decode = checkBoolean(DAMAGED, 'decode', call.decode);
  const source = await openSource(open, name, decode, new Watch(CALLER, {}));
  checkSame(`the source '${name}'`, traitsOfSource(source), call.source);
  const read = (portable: unknown): unknown =>
    readValue(DAMAGED, portable, (wire) =>
      wire === SOURCE ? unreadLeaf(source.dtype, source.shape) : leafOf(readArray(DAMAGED, wire)),
    );
  const request = {
    caller: CALLER,
    definitions,
    args: checkList(DAMAGED, 'args', call.args, (_caller, _name, portable) => read(portable)),
    options: checkRecord(DAMAGED, 'options', read(call.options)),
    groups: call.groups === undefined ? undefined : readGroups(call.groups),
    maxBytes: checkMaxBytes(DAMAGED, 'maxBytes', checkEncoded(DAMAGED, 'maxBytes', call.maxBytes)),
    simd: checkBoolean(DAMAGED, 'simd', call.simd),
  };
  const x = transformed(DAMAGED, read(call.x) as Input, undefined);
  const plan = new ChunkPlan(request, source, x);
  checkNoRegistered(plan);
  checkSame('the reductions', traitsOfReductions(plan), call.results);
  return {
    plan,
    concurrency:
      call.concurrency === undefined
        ? undefined
        : checkPositiveCount(DAMAGED, 'concurrency', call.concurrency),
  };
}
