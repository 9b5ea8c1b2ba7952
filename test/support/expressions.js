// Random expression graphs, and what each element-wise function gives by `Math`.
import * as nd from 'ndreduce';
import { build, randomOf } from './arrays.js';

const evenRound = (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));

/** Those that round exactly once, or not at all. */
export const EXACT = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  abs: (x) => Math.abs(x),
  negative: (x) => -x,
  square: (x) => x * x,
  sqrt: (x) => Math.sqrt(x),
  floor: (x) => Math.floor(x),
  ceil: (x) => Math.ceil(x),
  round: evenRound,
  minimum: (a, b) => Math.min(a, b),
  maximum: (a, b) => Math.max(a, b),
  clip: (x, low, high) => Math.min(Math.max(x, low), high),
  where: (condition, a, b) => (condition ? a : b),
};
export const APPROXIMATE = {
  ...Object.fromEntries(
    ['exp', 'expm1', 'log', 'log1p', 'sin', 'cos', 'tanh'].map((name) => [name, Math[name]]),
  ),
  power: (a, b) => a ** b,
};
export const TRUTHS = {
  equal: (a, b) => a === b,
  notEqual: (a, b) => a !== b,
  less: (a, b) => a < b,
  lessEqual: (a, b) => a <= b,
  greater: (a, b) => a > b,
  greaterEqual: (a, b) => a >= b,
  isnan: (x) => Number.isNaN(x),
  isfinite: (x) => Number.isFinite(x),
  logicalNot: (x) => !x,
  logicalAnd: (a, b) => Boolean(a && b),
  logicalOr: (a, b) => Boolean(a || b),
};
export const FUNCTIONS = { ...EXACT, ...APPROXIMATE, ...TRUTHS, signum: Math.sign };

const CONSTANTS = [0, -0, 1, 2, -3, 0.1, 0.5, 1e-50, 1e50, NaN, Infinity];
const DTYPES = [
  ...['float64', 'float64', 'float32', 'float32', 'float32', 'float32'],
  ...['int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'bool'],
];

/**
 * A graph of `size` functions on arrays that broadcast to the array of a case. It is a function of
 * `wrap`, which each array goes through: `lazy`, or the identity.
 */
export function graphOf(arrayCase, size) {
  const random = randomOf(arrayCase.seed + 1);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const others = [1, 2].map((i) =>
    build({
      dtype: pick([arrayCase.dtype, pick(DTYPES)]),
      shape: arrayCase.shape.map((extent) => (random() < 0.25 ? 1 : extent)).slice(random() < 0.2),
      layout: pick(['packed', 'packed', 'any']),
      flavour: pick(['spread', 'few', 'gaps']),
      seed: arrayCase.seed + i,
    }),
  );
  const arrays = [...others, build(arrayCase)];
  const steps = Array.from({ length: size }, (_, i) => {
    const name = pick(Object.keys(FUNCTIONS));
    const known = arrays.length + i;
    const operands = Array.from({ length: FUNCTIONS[name].length }, () =>
      random() < 0.3 ? { constant: pick(CONSTANTS) } : { value: Math.floor(random() * known) },
    );
    operands[Math.floor(random() * operands.length)] = { value: known - 1 };
    const asks = random() < 0.1 && name !== 'signum';
    return { name, operands, options: asks ? [{ dtype: pick(['float32', 'float64']) }] : [] };
  });
  return (wrap) => {
    const values = arrays.map(wrap);
    for (const { name, operands, options } of steps)
      values.push(
        nd[name](...operands.map(({ value, constant }) => values[value] ?? constant), ...options),
      );
    return values.at(-1);
  };
}
