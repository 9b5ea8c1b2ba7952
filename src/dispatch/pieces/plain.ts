/** Turns values into data that JSON keeps whole, and back. docs/states.md describes the format. */
import type { Check } from '../../core/checks.js';
import { wrongKind, wrongValue } from '../../core/errors.js';

/** What JSON can hold. */
export type Plain = null | boolean | number | string | Plain[] | { [key: string]: Plain };

export function mapValues<From, T>(
  object: object,
  convert: (value: From, key: string) => T,
): Record<string, T> {
  return Object.fromEntries(
    Object.entries(object).map(([key, value]) => [key, convert(value, key)]),
  );
}

export function encode(caller: string, value: unknown): Plain {
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return { $: 'number', value: '-0' };
    return Number.isFinite(value) ? value : { $: 'number', value: String(value) };
  }
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'bigint') return { $: 'bigint', value: String(value) };
  if (value === undefined) return { $: 'undefined' };
  if (Array.isArray(value)) return Array.from(value, (item) => encode(caller, item));
  if (
    typeof value !== 'object' ||
    Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) !== null
  ) {
    const takes = 'made of primitives, plain arrays and plain objects';
    throw wrongKind(caller, 'a state, and each argument,', takes, value);
  }
  const fields = mapValues(value, (item) => encode(caller, item));
  return '$' in fields ? { $: 'object', value: fields } : fields;
}

export function decode(plain: Plain): unknown {
  if (typeof plain !== 'object' || plain === null) return plain;
  if (Array.isArray(plain)) return plain.map(decode);
  if (plain.$ === 'number') return Number(plain.value);
  if (plain.$ === 'bigint') return BigInt(plain.value as string);
  if (plain.$ === 'undefined') return undefined;
  return mapValues((plain.$ === 'object' ? plain.value : plain) as object, decode);
}

/** Writes JSON with sorted keys, since some stores do not keep their order, a piece at a time. */
function writeCanonical(value: unknown, write: (text: string) => void): void {
  if (typeof value !== 'object' || value === null) {
    write(JSON.stringify(value));
  } else if (Array.isArray(value)) {
    write('[');
    for (let i = 0; i < value.length; i++) {
      if (i > 0) write(',');
      writeCanonical(value[i], write);
    }
    write(']');
  } else {
    write('{');
    for (const [i, key] of Object.keys(value).sort().entries()) {
      write(`${i > 0 ? ',' : ''}${JSON.stringify(key)}:`);
      writeCanonical(Reflect.get(value, key), write);
    }
    write('}');
  }
}

export function canonical(value: unknown): string {
  const pieces: string[] = [];
  writeCanonical(value, (text) => pieces.push(text));
  return pieces.join('');
}

/** 32-bit FNV-1a over the UTF-16 code units of the canonical JSON, which may be too long for a string. */
export function checksumOf(value: unknown): number {
  let hash = 0x811c9dc5;
  writeCanonical(value, (text) => {
    for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  });
  return hash >>> 0;
}

/** The value that `encode` wrote as `plain`. */
export function checkEncoded(caller: string, name: string, plain: unknown): unknown {
  if (typeof plain !== 'object') return plain;
  const value = decode(plain as Plain);
  if (canonical(encode(caller, value)) === canonical(plain)) return value;
  throw wrongValue(caller, name, 'written as the format says', canonical(plain));
}

export const checkRecord: Check<Record<string, unknown>> = (caller, name, value) => {
  if (typeof value === 'object' && value !== null && !Array.isArray(value))
    return value as Record<string, unknown>;
  throw wrongKind(caller, name, 'an object', value);
};
