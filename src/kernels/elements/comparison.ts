/** JavaScript compares a bigint with a number exactly, so the exact form of each is its operator. */
import { numberOf } from '../../core/cast.js';
import type { Operation } from '../../core/lazy/operation.js';
import * as wasm from '../simd/generator/instructions.js';
import { instruction } from './arithmetic.js';

function comparison(
  row: Pick<Operation, 'name' | 'loop' | 'vector' | 'exact' | 'takesAnything'>,
): Operation {
  return { parameters: ['a', 'b'], result: 'bool', fourLanes: 'always', ...row };
}

/** Numbers, bigints and booleans are equal by value, a missing one never, and anything else by `===`. */
function areEqual([a, b]: readonly unknown[]): boolean {
  const [first, second] = [a, b].map((x) => (typeof x === 'bigint' ? x : numberOf(x)));
  if (first === undefined || second === undefined) return a === b;
  return first <= second && first >= second;
}

export const equal = /* @__PURE__ */ comparison({
  name: 'equal',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = +(a[i] === b[i]);
  },
  vector: /* @__PURE__ */ instruction(wasm.EQUAL),
  exact: areEqual,
  takesAnything: true,
});

export const notEqual = /* @__PURE__ */ comparison({
  name: 'notEqual',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = +(a[i] !== b[i]);
  },
  vector: /* @__PURE__ */ instruction(wasm.NOT_EQUAL),
  exact: (values) => !areEqual(values),
  takesAnything: true,
});

export const less = /* @__PURE__ */ comparison({
  name: 'less',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = +(a[i] < b[i]);
  },
  vector: /* @__PURE__ */ instruction(wasm.LESS),
  exact: ([a, b]) => (a as number) < (b as number),
});

export const lessEqual = /* @__PURE__ */ comparison({
  name: 'lessEqual',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = +(a[i] <= b[i]);
  },
  vector: /* @__PURE__ */ instruction(wasm.LESS_EQUAL),
  exact: ([a, b]) => (a as number) <= (b as number),
});

export const greater = /* @__PURE__ */ comparison({
  name: 'greater',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = +(a[i] > b[i]);
  },
  vector: ({ apply }, [a, b]) => apply(wasm.LESS, b, a),
  exact: ([a, b]) => (a as number) > (b as number),
});

export const greaterEqual = /* @__PURE__ */ comparison({
  name: 'greaterEqual',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = +(a[i] >= b[i]);
  },
  vector: ({ apply }, [a, b]) => apply(wasm.LESS_EQUAL, b, a),
  exact: ([a, b]) => (a as number) >= (b as number),
});

export const isfinite: Operation = {
  name: 'isfinite',
  parameters: ['x'],
  result: 'bool',
  fourLanes: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = +Number.isFinite(x[i]);
  },
  vector: ({ apply, constant }, [x]) => apply(wasm.LESS, apply(wasm.ABS, x), constant(Infinity)),
};
