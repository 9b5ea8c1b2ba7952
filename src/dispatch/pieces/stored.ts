/** The stored form of states. Users keep these, so a later version has to go on reading this one. */
import type { DType } from '../../core/dtypes.js';
import { checkHeap, checkPlainArrays } from '../../core/limits.js';
import { lengthOf, type Order } from '../../core/shape.js';
import type { Argument } from '../argument.js';
import type { Call, Context } from '../reduce/definition.js';
import type { Columns, Merger } from './merger.js';
import { canonical, checksumOf, decode, encode, type Plain } from './plain.js';

/** The state of a reduction over one piece of its input. It is plain data; docs/states.md describes it. */
export interface PartialState {
  readonly version: 1;
  readonly reduction: string;
  readonly custom: boolean;
  readonly dtype: DType;
  readonly resultDtype: DType;
  readonly order: Order;
  readonly shape: readonly number[];
  readonly dims: readonly number[];
  readonly laneShape: readonly number[];
  readonly options: Readonly<Record<string, Plain>>;
  readonly args: readonly (readonly Plain[])[];
  readonly fields: Readonly<Record<string, readonly Plain[]>>;
  readonly checksum: number;
}

/** About the most heap that a stored number takes, and a state made of bigints or objects. */
const NUMBER_BYTES = 64;
const OBJECT_BYTES = 384;

export type Header = Omit<PartialState, 'fields' | 'checksum'>;

/** The header of the state of `call`, whose lanes are in row-major order, for an input in `order`. */
export function headerOf(call: Call, order: Order): Header {
  const { caller, definition, options } = call;
  const own = Object.keys(definition.defaults ?? {}).map((name) => [
    name,
    encode(caller, options[name]),
  ]);
  const args = call.args.map((argument) => {
    const values = Array.from({ length: lengthOf(call.keptShape) }, (_, lane) => argument(lane));
    const alike = values.every((value) => Object.is(value, values[0]));
    return encode(caller, alike ? values.slice(0, 1) : values) as Plain[];
  });
  return {
    version: 1,
    reduction: definition.name,
    custom: definition.custom === true,
    dtype: call.dtype,
    resultDtype: call.resultDtype,
    order,
    shape: [...call.shape],
    dims: [...call.dims],
    laneShape: call.dims.map((dim) => call.x.shape[dim]),
    options: {
      skipNaN: options.skipNaN === true,
      ...(options.minCount ? { minCount: options.minCount as number } : {}),
      ...(call.weights && { weights: true }),
      ...Object.fromEntries(own),
    },
    args,
  };
}

export function store(
  caller: string,
  header: Header,
  merger: Merger,
  columns: Columns,
): PartialState {
  const fields = Object.fromEntries(
    merger.fields.map((name, i) => [name, encode(caller, [...columns[i]]) as Plain[]]),
  );
  return { ...header, fields, checksum: checksumOf({ ...header, fields }) };
}

/** Throws unless the state of `call` can be held as plain data. */
export function checkStorable({ caller, keptShape, args }: Call, merger: Merger): void {
  const lanes = lengthOf(keptShape);
  checkPlainArrays(caller, 'each field of the state', [lanes], 'float64');
  const fieldBytes = merger.numeric ? merger.fields.length * NUMBER_BYTES : OBJECT_BYTES;
  checkHeap(caller, 'the state', lanes * (fieldBytes + args.length * NUMBER_BYTES));
}

/** Throws unless the two states agree in each of `keys`. */
export function checkAlike<T>(
  caller: string,
  a: T,
  b: T,
  keys: readonly (keyof T & string)[],
): void {
  for (const key of keys) {
    const [ours, theirs] = [a[key], b[key]].map((value) => canonical(value).slice(0, 80));
    if (canonical(a[key]) === canonical(b[key])) continue;
    throw new RangeError(
      `${caller}: the states must have the same ${key}; got ${ours} and ${theirs}`,
    );
  }
}

export function contextOf(header: Header): Omit<Context, 'laneLength'> {
  const argumentOf = (plain: readonly Plain[]): Argument => {
    const values = plain.map(decode);
    return (lane) => values[values.length > 1 ? lane : 0];
  };
  const options = decode(header.options) as Context['options'];
  const { dtype, resultDtype } = header;
  return { dtype, resultDtype, options, args: header.args.map(argumentOf) };
}
