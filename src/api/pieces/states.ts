import { checkNoMore } from '../../core/checks.js';
import type { DType } from '../../core/dtypes.js';
import { wrongValue } from '../../core/errors.js';
import type { ArrayOrLazy, ItemOf } from '../../core/input.js';
import { isArrowVector } from '../../core/interop/arrow.js';
import { copyOf, type NDArray } from '../../core/ndarray.js';
import { lengthOf, sameShape } from '../../core/shape.js';
import { widenedForNulls } from '../../dispatch/pieces/batch.js';
import { checkMerges, mergerOf, merges } from '../../dispatch/pieces/merger.js';
import { checkFits, checkState, columnsOf } from '../../dispatch/pieces/open.js';
import { callOn, finishStates, regionOf } from '../../dispatch/pieces/region.js';
import {
  checkAlike,
  checkStorable,
  contextOf,
  headerOf,
  type PartialState,
  store,
} from '../../dispatch/pieces/stored.js';
import { toInput } from '../../dispatch/read/input.js';
import { resolveCall } from '../../dispatch/reduce/call.js';
import { definitionOf, findDefinition } from '../../dispatch/reduce/define.js';
import type { Definition } from '../../dispatch/reduce/definition.js';
import type { AnyReduction, ArgsOf, DtypeOption, OwnOptionsOf, ReduceOptions } from '../types.js';
import { builtInNamed, findMergeable } from './mergeables.js';

/**
 * The state of a reduction over one piece of its input, for `merge` and `finish`. It is plain data
 * that survives `structuredClone` and JSON.
 *
 * @example
 * partial(mean, [1, 2, 3]).version; // => 1
 * @throws {RangeError} If the state would have over 2^25 lanes, or not fit in the JavaScript heap.
 * @throws {TypeError} If the states of `op` do not merge; and whatever `op` throws for the arguments.
 */
export function partial<Op extends AnyReduction, X extends ArrayOrLazy>(
  op: Op,
  x: X,
  ...rest: [
    ...args: ArgsOf<Op>,
    options?: ReduceOptions<ItemOf<X>> & OwnOptionsOf<Op> & DtypeOption<DType>,
  ]
): PartialState {
  const definition = definitionOf('partial', op);
  checkMerges('partial', definition);
  const { name, inputs = 1 } = definition;
  const given = [x, ...rest].map((value, i) =>
    i < inputs && isArrowVector(value) ? widenedForNulls(value, toInput(name, 'x', value)) : value,
  );
  const whole = resolveCall(definition, given, false);
  const { shape, order } = whole.x;
  const call = {
    ...callOn(whole, regionOf(shape), whole.x),
    shape: whole.shape,
  };
  const merger = mergerOf(definition, call);
  checkStorable({ ...call, caller: 'partial' }, merger);
  return madeBy(definition, store('partial', headerOf(call, order), merger, merger.start(call)));
}

/** The reduction that made each state of this thread, which a name alone may not tell. */
const makers = new WeakMap<PartialState, Definition>();

function madeBy(definition: Definition, state: PartialState): PartialState {
  makers.set(state, definition);
  return state;
}

function definitionFor(a: PartialState, b: PartialState): Definition {
  const { reduction, custom } = a;
  if (custom) return makers.get(a) ?? makers.get(b) ?? findMergeable('merge', reduction);
  const definition = findDefinition(builtInNamed(reduction));
  if (definition && merges(definition)) return definition;
  throw wrongValue('merge', 'the reduction of the states', 'one that merges', reduction);
}

/** The lane that two pieces make together, when one follows the other along the first reduced dimension. */
function joinLanes(a: PartialState, b: PartialState, positioned: boolean): number[] {
  const [first, second] = [a.laneShape, b.laneShape];
  if (first.length === 0)
    throw wrongValue('merge', 'the dims of the states', 'one or more', a.dims);
  if (sameShape(first.slice(1), second.slice(1))) return first.with(0, first[0] + second[0]);
  if (!positioned) return [lengthOf(first) + lengthOf(second)];
  const takes = `of shape [${['n', ...first.slice(1)].join(', ')}], to follow those of a`;
  throw wrongValue('merge', 'the lanes of b', takes, second);
}

/**
 * Joins the states of two consecutive pieces: `b` follows `a` along the first reduced dimension.
 * Neither is changed.
 *
 * @example
 * finish(argmax, merge(partial(argmax, [1, 5]), partial(argmax, [9, 2]))).get(); // => 2
 * @throws {RangeError} If the states differ in reduction, shape, dtype or options, or one is damaged or of another version.
 * @throws {TypeError} If an argument is not a state.
 */
export function merge(a: PartialState, b: PartialState): PartialState;
export function merge(a: PartialState, b: PartialState, third?: unknown): PartialState {
  // `states.reduce(merge)` passes an index there; a third state would be lost.
  if (typeof third === 'object') checkNoMore('merge', [third]);
  const { fields: _fields, checksum: _checksum, ...header } = checkState('merge', 'a', a);
  checkState('merge', 'b', b);
  checkAlike('merge', a, b, [
    'reduction',
    'custom',
    'shape',
    'dims',
    'dtype',
    'resultDtype',
    'options',
    'args',
  ]);
  const definition = definitionFor(a, b);
  checkFits('merge', 'a', a, definition);
  const context = contextOf(a);
  const merger = mergerOf(definition, context);
  const laneShape = joinLanes(a, b, merger.positioned);
  const [earlier, later] = [columnsOf('merge', 'a', a, merger), columnsOf('merge', 'b', b, merger)];
  const passed = lengthOf(a.laneShape);
  merger.move(later, (position) => position + passed);
  merger.merge(earlier, later, context.args);
  return madeBy(definition, store('merge', { ...header, laneShape }, merger, earlier));
}

/**
 * The result for a state, as `op` would give it for all the pieces at once.
 *
 * @example
 * finish(mean, merge(partial(mean, [1, 2]), partial(mean, [6]))).get(); // => 3
 * @throws {RangeError} If the state is of another reduction or version, or is damaged.
 * @throws {TypeError} If `op` is not a reduction, or `state` is not a state.
 */
export function finish(op: AnyReduction, state: PartialState): NDArray {
  const definition = definitionOf('finish', op);
  const { reduction, custom, shape, order } = checkState('finish', 'state', state);
  if (reduction !== definition.name || custom !== (definition.custom === true)) {
    const takes = `a state of ${definition.custom ? 'the custom reduction ' : ''}${definition.name}`;
    throw wrongValue('finish', 'state', takes, reduction);
  }
  checkMerges('finish', definition);
  checkFits('finish', 'state', state, definition);
  const context = contextOf(state);
  const merger = mergerOf(definition, context);
  const columns = columnsOf('finish', 'state', state, merger);
  const result = finishStates({ ...context, caller: 'finish', definition, shape }, merger, columns);
  return order === result.order ? result : copyOf('finish', result, result.dtype, order);
}
