/**
 * Makes up for two things that zarrita loses of a fill value. It rounds a 64-bit integer to float64 as
 * it parses the metadata, and it takes the hexadecimal bits of a float for an integer.
 */
import { type DType, isBig } from '../../../core/dtypes.js';
import { type Described, floatClassOf } from './conventions.js';

/** Where a zarrita array lies. */
interface Located {
  readonly store?: { get(path: string): unknown };
  resolve?(name: string): { readonly path: string };
}

interface Metadata {
  readonly fill_value?: unknown;
  readonly attributes?: Readonly<Record<string, unknown>>;
}

/** What zarrita fills a missing chunk with, and what it should. */
export interface MisreadFill {
  readonly wrong: number | bigint;
  readonly right: number | bigint;
}

const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;

function isRounded(value: unknown): boolean {
  return ['number', 'bigint'].includes(typeof value) && Math.abs(Number(value)) >= 2 ** 53;
}

/**
 * JSON, with its long integers as strings. One that reads as JavaScript writes a float64 stays a number:
 * it may have been rounded before, as consolidated metadata is.
 */
function parseKeepingDigits(bytes: Uint8Array): Record<string, unknown> {
  const quoted = (token: string): string =>
    /^-?\d{16,}$/.test(token) && token !== String(Number(token)) ? `"${token}"` : token;
  return JSON.parse(new TextDecoder().decode(bytes).replace(STRING_OR_NUMBER, quoted));
}

/** The metadata of either version. Some servers refuse a request for the files of the other. */
async function metadataOf(array: Located): Promise<Metadata> {
  const read = async (name: string): Promise<Record<string, unknown> | undefined> => {
    const bytes = array.resolve && (await array.store?.get(array.resolve(name).path));
    return bytes instanceof Uint8Array ? parseKeepingDigits(bytes) : undefined;
  };
  const version2 = async (): Promise<Metadata | undefined> => {
    const own = await read('.zarray');
    return own && { ...own, attributes: (await read('.zattrs')) ?? {} };
  };
  const reads = await Promise.allSettled([read('zarr.json'), version2()]);
  for (const one of reads) if (one.status === 'fulfilled' && one.value) return one.value;
  for (const one of reads) if (one.status === 'rejected') throw one.reason;
  return {};
}

/** A rounded value, or a list with some, as the bigint that was written. Where that is not known, a number. */
function restored(value: unknown, written: unknown): unknown {
  if (Array.isArray(value))
    return value.map((item, i) => restored(item, (written as unknown[] | undefined)?.[i]));
  if (!isRounded(value)) return value;
  const isKnown = typeof written === 'string' && /^-?\d+$/.test(written);
  return isKnown && Number(written) === Number(value) ? BigInt(written) : Number(value);
}

/** The array's description, with the fill values that were rounded read again from its store. */
export async function withExactFills(array: Described, stored: DType): Promise<Described> {
  const { dtype, attrs, fillValue } = array;
  const { _FillValue, missing_value } = attrs ?? {};
  if (!isBig(stored) || ![fillValue, _FillValue, missing_value].flat().some(isRounded))
    return array;
  const { fill_value, attributes } = await metadataOf(array as Located);
  return {
    dtype,
    ...('dimensionNames' in array && { dimensionNames: array.dimensionNames }),
    fillValue: restored(fillValue, fill_value),
    attrs: {
      ...attrs,
      _FillValue: restored(_FillValue, attributes?._FillValue),
      missing_value: restored(missing_value, attributes?.missing_value),
    },
  };
}

/** `exact` is from `withExactFills`. */
export function misreadFillOf(
  array: Described,
  exact: Described,
  stored: DType,
): MisreadFill | undefined {
  const { fillValue } = array;
  if (isBig(stored) && typeof fillValue === 'bigint') {
    const wrong = stored === 'int64' ? BigInt.asIntN(64, fillValue) : BigInt.asUintN(64, fillValue);
    // The greatest integers round to one past the range, which wraps.
    const nearest = wrong === fillValue ? wrong : fillValue - 1n;
    const right = typeof exact.fillValue === 'bigint' ? exact.fillValue : nearest;
    return wrong === right ? undefined : { wrong, right };
  }
  const Floats = floatClassOf(array);
  if (!Floats || typeof fillValue !== 'string' || !/^0x[0-9a-f]+$/i.test(fillValue))
    return undefined;
  const [wrong] = Floats.of(Number(fillValue));
  const [right] = new Floats(BigUint64Array.of(BigInt(fillValue)).buffer, 0, 1);
  return Object.is(wrong, right) ? undefined : { wrong, right };
}

/** Whether the store lacks a chunk. zarrita has no public way to ask that, which inside a shard takes its index. */
export async function isMissing(
  array: object,
  point: number[],
  options: { signal?: AbortSignal } | undefined,
): Promise<boolean> {
  const key = Object.getOwnPropertySymbols(array).find(
    ({ description }) => description === 'zarrita.context',
  );
  const context = key && Reflect.get(array, key);
  if (typeof context?.getChunkBytes === 'function')
    return !(await context.getChunkBytes(point, options));
  throw new Error(
    'it holds only what zarrita misreads the fill value as, and the source cannot tell whether it is missing',
  );
}
