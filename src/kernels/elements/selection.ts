/** The operations that readers themselves use, to leave elements out and to convert them. */
import type { Operation } from '../../core/lazy/operation.js';
import * as wasm from '../simd/generator/instructions.js';

export const where: Operation = {
  name: 'where',
  parameters: ['condition', 'a', 'b'],
  conditions: 1,
  fourLanes: 'always',
  loop(n, to, [condition, a, b]) {
    for (let i = 0; i < n; i++) to[i] = condition[i] ? a[i] : b[i];
  },
  vector: ({ apply }, [condition, a, b]) => apply(wasm.SELECT, a, b, condition),
  exact: ([condition, a, b]) => (condition ? a : b),
};

/** `x` where the condition holds, else NaN: a float with all its bits set. */
export const nanUnless: Operation = {
  name: 'nanUnless',
  parameters: ['condition', 'x'],
  conditions: 1,
  fourLanes: 'always',
  loop(n, to, [condition, x]) {
    for (let i = 0; i < n; i++) to[i] = condition[i] ? x[i] : NaN;
  },
  vector: ({ apply }, [condition, x]) => apply(wasm.OR, x, apply(wasm.NOT, condition)),
};

export const zeroUnless: Operation = {
  name: 'zeroUnless',
  parameters: ['condition', 'x'],
  conditions: 1,
  fourLanes: 'always',
  loop(n, to, [condition, x]) {
    for (let i = 0; i < n; i++) to[i] = condition[i] ? x[i] : 0;
  },
  vector: ({ apply }, [condition, x]) => apply(wasm.AND, x, condition),
};

export const isnan: Operation = {
  name: 'isnan',
  parameters: ['x'],
  result: 'bool',
  fourLanes: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = +Number.isNaN(x[i]);
  },
  vector: ({ apply }, [x]) => apply(wasm.NOT_EQUAL, x, x),
};

export const logicalAnd: Operation = {
  name: 'logicalAnd',
  parameters: ['a', 'b'],
  result: 'bool',
  conditions: 2,
  fourLanes: 'always',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = a[i] && b[i] ? 1 : 0;
  },
  vector: ({ apply }, [a, b]) => apply(wasm.AND, a, b),
};

export const logicalOr: Operation = {
  name: 'logicalOr',
  parameters: ['a', 'b'],
  result: 'bool',
  conditions: 2,
  fourLanes: 'always',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = a[i] || b[i] ? 1 : 0;
  },
  vector: ({ apply }, [a, b]) => apply(wasm.OR, a, b),
};

export const logicalNot: Operation = {
  name: 'logicalNot',
  parameters: ['x'],
  result: 'bool',
  conditions: 1,
  fourLanes: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = x[i] ? 0 : 1;
  },
  vector: ({ apply }, [x]) => apply(wasm.NOT, x),
};

/** `x` as a float, which for a 64-bit integer is the nearest. */
export const toFloat: Operation = {
  name: 'toFloat',
  parameters: ['x'],
  fourLanes: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = x[i];
  },
  vector: (_vectors, [x]) => x,
};
