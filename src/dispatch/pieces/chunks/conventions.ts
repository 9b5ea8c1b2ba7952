/** What the attributes of a Zarr array say of its stored values, read as xarray reads them. */
import { type DType, isBig, sizeOf } from '../../../core/dtypes.js';
import { wrongKind, wrongValue } from '../../../core/errors.js';
import type { Expression } from '../../../core/lazy/expression.js';
import { decoded } from '../../elements/decode.js';
import { asNumbers } from '../../read/selection.js';

/** The part of a zarrita array that describes its values. */
export interface Described {
  readonly dtype: string;
  readonly attrs?: Readonly<Record<string, unknown>> | undefined;
  readonly fillValue?: unknown;
  readonly dimensionNames?: unknown;
}

/** How values were packed. */
export interface Conventions {
  /** Of 64-bit integers, a bigint is exact, and a number has been rounded. */
  readonly missing: readonly (number | bigint)[];
  readonly scale: number | undefined;
  readonly offset: number | undefined;
}

/** Eight bytes in base64, which is how xarray writes a float `_FillValue` in version 3. */
const BASE64_DOUBLE = /^[A-Za-z0-9+/]{11}=$/;

function numberIn(caller: string, name: string, value: unknown): number {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  if (typeof value === 'string' && BASE64_DOUBLE.test(value)) {
    const bytes = Uint8Array.from(atob(value), (character) => character.charCodeAt(0));
    return new DataView(bytes.buffer).getFloat64(0, true);
  }
  const number = typeof value === 'string' && value.trim() ? Number(value) : NaN;
  if (!Number.isNaN(number) || value === 'NaN') return number;
  const takes = 'a number (decode: false gives the stored values)';
  throw wrongKind(caller, `the array's ${name}`, takes, value);
}

/** A number, or a list of one. */
function factorIn(caller: string, name: string, { attrs }: Described): number | undefined {
  const given = attrs?.[name];
  if (given === undefined || given === null) return undefined;
  const one = Array.isArray(given) && given.length === 1 ? given[0] : given;
  const value = numberIn(caller, name, one);
  if (Number.isFinite(value)) return value;
  const takes = 'finite (decode: false gives the stored values)';
  throw wrongValue(caller, `the array's ${name}`, takes, value);
}

/** zarrita tells no version, but for version 2 alone it gives that very attribute as the names. */
function isVersion2OfXarray(array: Described): boolean {
  const names = array.attrs?._ARRAY_DIMENSIONS;
  return names !== undefined && (!('dimensionNames' in array) || array.dimensionNames === names);
}

/** The dtype that stored integers are meant as. netCDF-3 has no unsigned ones, and marks them `_Unsigned`. */
export function meantDtypeOf({ attrs }: Described, dtype: DType): DType {
  if (attrs?._Unsigned === 'true' && /^int/.test(dtype)) return `u${dtype}` as DType;
  return attrs?._Unsigned === 'false' && /^uint\d+$/.test(dtype)
    ? (dtype.slice(1) as DType)
    : dtype;
}

/** zarrita opens a float16 array only where there is a class for it. */
export function floatClassOf({ dtype }: Described): Float32ArrayConstructor | undefined {
  return /^float\d+$/.test(dtype) ? Reflect.get(globalThis, `F${dtype.slice(1)}Array`) : undefined;
}

/** A fill value as the elements will hold it. */
function asElement(array: Described, stored: DType, fill: number | bigint): number | bigint {
  const meant = meantDtypeOf(array, stored);
  if (typeof fill === 'number' && !Number.isInteger(fill))
    return floatClassOf(array)?.of(fill)[0] ?? fill;
  const wrap = meant.startsWith('u') ? BigInt.asUintN : BigInt.asIntN;
  const whole = meant === stored ? BigInt(fill) : wrap(8 * sizeOf(meant), BigInt(fill));
  if (isBig(stored) && (typeof fill === 'bigint' || Number.isSafeInteger(fill))) return whole;
  return floatClassOf(array)?.of(Number(whole))[0] ?? Number(whole);
}

/** `undefined` where the array declares nothing that would change a value. */
export function conventionsOf(
  caller: string,
  array: Described,
  dtype: DType,
): Conventions | undefined {
  if (dtype === 'bool' || dtype === 'generic') return undefined;
  const fill = (isVersion2OfXarray(array) ? array.fillValue : null) ?? array.attrs?._FillValue;
  const missing = Object.entries({ _FillValue: fill, missing_value: array.attrs?.missing_value })
    .flatMap(([name, given]) =>
      [given ?? []]
        .flat()
        .map((value) => (typeof value === 'bigint' ? value : numberIn(caller, name, value))),
    )
    .filter((value) => !Number.isNaN(value))
    .map((value) => asElement(array, dtype, value));
  const [scale, offset] = ['scale_factor', 'add_offset'].map((name) =>
    factorIn(caller, name, array),
  );
  const isPlain = missing.length === 0 && scale === undefined && offset === undefined;
  return isPlain ? undefined : { missing, scale, offset };
}

/** Where a 64-bit missing value is known only as rounded to float64, the elements are rounded too. */
export function unpacked(stored: Expression, conventions: Conventions | undefined): Expression {
  if (!conventions) return stored;
  const { missing } = conventions;
  if (!isBig(stored.dtype) || missing.every((value) => typeof value === 'bigint'))
    return decoded(stored, conventions);
  return decoded(asNumbers(stored), { ...conventions, missing: missing.map(Number) });
}
