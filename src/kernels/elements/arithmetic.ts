/** The operations of arithmetic. */
import type { Operation } from '../../core/lazy/operation.js';

interface Row {
  readonly loop: NonNullable<Operation['loop']>;
  /** The same operation on whole numbers, where float64 would drop the low digits of a bigint. */
  readonly whole?: (a: bigint, b: bigint) => bigint;
}

function binary(name: string, inFloat32: 'always' | 'result', { loop, whole }: Row): Operation {
  const row = { name, parameters: ['a', 'b'], inFloat32, loop };
  if (!whole) return row;
  const isWhole = (value: unknown): boolean => typeof value === 'bigint' || Number.isInteger(value);
  const exact: Operation['exact'] = ([a, b = a]) =>
    isWhole(a) && isWhole(b) ? whole(BigInt(a as bigint), BigInt(b as bigint)) : undefined;
  return { ...row, exact };
}

const unary: typeof binary = (...row) => ({ ...binary(...row), parameters: ['x'] });

export const add = /* @__PURE__ */ binary('add', 'result', {
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = a[i] + b[i];
  },
  whole: (a, b) => a + b,
});

export const subtract = /* @__PURE__ */ binary('subtract', 'result', {
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = a[i] - b[i];
  },
  whole: (a, b) => a - b,
});

export const multiply = /* @__PURE__ */ binary('multiply', 'result', {
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = a[i] * b[i];
  },
  whole: (a, b) => a * b,
});

export const divide = /* @__PURE__ */ binary('divide', 'result', {
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = a[i] / b[i];
  },
});

export const abs = /* @__PURE__ */ unary('abs', 'always', {
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = Math.abs(x[i]);
  },
  whole: (x) => (x < 0n ? -x : x),
});

export const negative = /* @__PURE__ */ unary('negative', 'always', {
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = -x[i];
  },
  whole: (x) => -x,
});

export const square = /* @__PURE__ */ unary('square', 'result', {
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = x[i] * x[i];
  },
  whole: (x) => x * x,
});

export const sqrt = /* @__PURE__ */ unary('sqrt', 'result', {
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = Math.sqrt(x[i]);
  },
});

export const floor = /* @__PURE__ */ unary('floor', 'always', {
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = Math.floor(x[i]);
  },
  whole: (x) => x,
});

export const ceil = /* @__PURE__ */ unary('ceil', 'always', {
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = Math.ceil(x[i]);
  },
  whole: (x) => x,
});

export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

export const round = /* @__PURE__ */ unary('round', 'always', {
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = roundHalfEven(x[i]);
  },
  whole: (x) => x,
});

export const signum: Operation = {
  name: 'signum',
  parameters: ['x'],
  result: 'same',
  inFloat32: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = Math.sign(x[i]);
  },
};

export const minimum = /* @__PURE__ */ binary('minimum', 'always', {
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = Math.min(a[i], b[i]);
  },
  whole: (a, b) => (a - b < 0n ? a : b),
});

export const maximum = /* @__PURE__ */ binary('maximum', 'always', {
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = Math.max(a[i], b[i]);
  },
  whole: (a, b) => (a - b > 0n ? a : b),
});

export const clip: Operation = {
  name: 'clip',
  parameters: ['x', 'low', 'high'],
  inFloat32: 'always',
  loop(n, to, [x, low, high]) {
    for (let i = 0; i < n; i++) to[i] = Math.min(Math.max(x[i], low[i]), high[i]);
  },
  exact(values) {
    const [x, low, high] = values as number[];
    if (values.some(Number.isNaN)) return NaN;
    const [isAbove, isBelow] = [x > high || low > high, x < low];
    // A zero is left to the floats, for its sign.
    return (isAbove ? high : isBelow ? low : x) || undefined;
  },
};

/** Horner's rule. The operands after `x` are one or more coefficients, highest degree first. */
export const polyval: Operation = {
  name: 'polyval',
  parameters: ['x'],
  variadic: true,
  loop(n, to, [x, leading, ...others]) {
    for (let i = 0; i < n; i++) to[i] = leading[i];
    for (const next of others) for (let i = 0; i < n; i++) to[i] = to[i] * x[i] + next[i];
  },
};

/** The same, for more coefficients than an expression should have nodes. */
export function longPolyval(coefficients: Float64Array): Operation {
  return {
    name: 'longPolyval',
    isPlainOnly: true,
    parameters: ['x'],
    loop(n, to, [x]) {
      to.fill(coefficients[0], 0, n);
      for (let k = 1; k < coefficients.length; k++)
        for (let i = 0; i < n; i++) to[i] = to[i] * x[i] + coefficients[k];
    },
  };
}
