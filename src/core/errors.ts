/** A short account of any value, for an error message. */
export function describe(value: unknown, nested = false): string {
  if (typeof value === 'string') return `'${value.length > 40 ? `${value.slice(0, 40)}…` : value}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return value.name ? `a function (${value.name})` : 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) {
    if (nested || value.length > 8) return `an array of length ${value.length}`;
    return `[${value.map((item) => describe(item, true)).join(', ')}]`;
  }
  const { dtype, shape } = value as { dtype?: unknown; shape?: unknown };
  if (typeof dtype === 'string' && Array.isArray(shape)) {
    return `an array of dtype ${dtype} and shape ${showShape(shape)}`;
  }
  const name = value.constructor?.name;
  return name && name !== 'Object' ? `an instance of ${name}` : 'an object';
}

export function showShape(shape: readonly unknown[]): string {
  return `[${shape.join(', ')}]`;
}

/** The error for an argument of the wrong kind. */
export function wrongKind(caller: string, name: string, takes: string, got: unknown): TypeError {
  return new TypeError(`${caller}: ${name} must be ${takes}; got ${describe(got)}`);
}

/** The error for an argument of the right kind and a wrong value. */
export function wrongValue(caller: string, name: string, takes: string, got: unknown): RangeError {
  return new RangeError(`${caller}: ${name} must be ${takes}; got ${describe(got)}`);
}
