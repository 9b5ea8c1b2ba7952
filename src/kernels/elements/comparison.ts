/** JavaScript compares a bigint with a number exactly, so the exact form of each is its operator. */
import { numberOf } from '../../core/cast.js';
import type { Operation } from '../../core/lazy/operation.js';

function comparison(row: Pick<Operation, 'name' | 'loop' | 'exact' | 'takesAnything'>): Operation {
  return { parameters: ['a', 'b'], result: 'bool', inFloat32: 'always', ...row };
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
  exact: areEqual,
  takesAnything: true,
});

export const notEqual = /* @__PURE__ */ comparison({
  name: 'notEqual',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = +(a[i] !== b[i]);
  },
  exact: (values) => !areEqual(values),
  takesAnything: true,
});

export const less = /* @__PURE__ */ comparison({
  name: 'less',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = +(a[i] < b[i]);
  },
  exact: ([a, b]) => (a as number) < (b as number),
});

export const lessEqual = /* @__PURE__ */ comparison({
  name: 'lessEqual',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = +(a[i] <= b[i]);
  },
  exact: ([a, b]) => (a as number) <= (b as number),
});

export const greater = /* @__PURE__ */ comparison({
  name: 'greater',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = +(a[i] > b[i]);
  },
  exact: ([a, b]) => (a as number) > (b as number),
});

export const greaterEqual = /* @__PURE__ */ comparison({
  name: 'greaterEqual',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = +(a[i] >= b[i]);
  },
  exact: ([a, b]) => (a as number) >= (b as number),
});

export const isfinite: Operation = {
  name: 'isfinite',
  parameters: ['x'],
  result: 'bool',
  inFloat32: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = +Number.isFinite(x[i]);
  },
};
