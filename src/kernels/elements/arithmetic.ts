/** The operations of arithmetic. */
import type { Operation } from '../../core/lazy/operation.js';

/** The same operation on whole numbers, where float64 would drop the low digits of a bigint. */
function whole(operate: (a: bigint, b: bigint) => bigint): Operation['exact'] {
  return (values) => {
    if (!values.every((value) => typeof value === 'bigint' || Number.isInteger(value)))
      return undefined;
    const [a, b = a] = (values as bigint[]).map(BigInt);
    return operate(a, b);
  };
}

export const add: Operation = {
  name: 'add',
  parameters: ['a', 'b'],
  inFloat32: 'result',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = a[i] + b[i];
  },
  exact: /* @__PURE__ */ whole((a, b) => a + b),
};

export const subtract: Operation = {
  name: 'subtract',
  parameters: ['a', 'b'],
  inFloat32: 'result',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = a[i] - b[i];
  },
  exact: /* @__PURE__ */ whole((a, b) => a - b),
};

export const multiply: Operation = {
  name: 'multiply',
  parameters: ['a', 'b'],
  inFloat32: 'result',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = a[i] * b[i];
  },
  exact: /* @__PURE__ */ whole((a, b) => a * b),
};

export const divide: Operation = {
  name: 'divide',
  parameters: ['a', 'b'],
  inFloat32: 'result',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = a[i] / b[i];
  },
};

export const abs: Operation = {
  name: 'abs',
  parameters: ['x'],
  inFloat32: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = Math.abs(x[i]);
  },
  exact: /* @__PURE__ */ whole((x) => (x < 0n ? -x : x)),
};

export const negative: Operation = {
  name: 'negative',
  parameters: ['x'],
  inFloat32: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = -x[i];
  },
  exact: /* @__PURE__ */ whole((x) => -x),
};

export const square: Operation = {
  name: 'square',
  parameters: ['x'],
  inFloat32: 'result',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = x[i] * x[i];
  },
  exact: /* @__PURE__ */ whole((x) => x * x),
};

export const sqrt: Operation = {
  name: 'sqrt',
  parameters: ['x'],
  inFloat32: 'result',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = Math.sqrt(x[i]);
  },
};

const unchanged = /* @__PURE__ */ whole((x) => x);

export const floor: Operation = {
  name: 'floor',
  parameters: ['x'],
  inFloat32: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = Math.floor(x[i]);
  },
  exact: unchanged,
};

export const ceil: Operation = {
  name: 'ceil',
  parameters: ['x'],
  inFloat32: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = Math.ceil(x[i]);
  },
  exact: unchanged,
};

export function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

export const round: Operation = {
  name: 'round',
  parameters: ['x'],
  inFloat32: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = roundHalfEven(x[i]);
  },
  exact: unchanged,
};

export const signum: Operation = {
  name: 'signum',
  parameters: ['x'],
  result: 'same',
  inFloat32: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = Math.sign(x[i]);
  },
};

const lesser = (a: bigint, b: bigint): bigint => (a - b < 0n ? a : b);
const greater = (a: bigint, b: bigint): bigint => (a - b > 0n ? a : b);

export const minimum: Operation = {
  name: 'minimum',
  parameters: ['a', 'b'],
  inFloat32: 'always',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = Math.min(a[i], b[i]);
  },
  exact: /* @__PURE__ */ whole(lesser),
};

export const maximum: Operation = {
  name: 'maximum',
  parameters: ['a', 'b'],
  inFloat32: 'always',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = Math.max(a[i], b[i]);
  },
  exact: /* @__PURE__ */ whole(greater),
};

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
