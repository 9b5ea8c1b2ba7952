/** Nested fields named by a path. Only own properties are followed. */
import { wrongKind } from '../../core/errors.js';

type Holder = Record<string, unknown>;

const PROTOTYPE_KEYS = ['__proto__', 'constructor', 'prototype'];

export function splitPath(caller: string, path: string, sep: string): string[] {
  const keys = path.split(sep);
  if (!keys.some((key) => PROTOTYPE_KEYS.includes(key))) return keys;
  throw wrongKind(caller, 'path', `free of the keys '${PROTOTYPE_KEYS.join("', '")}'`, path);
}

function owns(value: unknown, key: string): value is Holder {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, key);
}

/** The object that owns the last key, ready to be written, or `undefined` where the path breaks off. */
export function holderOf(caller: string, element: unknown, keys: string[]): Holder | undefined {
  const last = keys[keys.length - 1];
  let holder = element;
  for (let depth = 0; depth < keys.length - 1; depth++) {
    if (!owns(holder, keys[depth])) return undefined;
    holder = holder[keys[depth]];
  }
  if (!owns(holder, last)) return undefined;
  const field = Object.getOwnPropertyDescriptor(holder, last);
  if (field?.writable || field?.set) return holder;
  throw wrongKind(caller, `the field '${last}'`, 'writable', holder);
}
