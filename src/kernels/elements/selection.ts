/** The operations that readers themselves use, to leave elements out and to convert them. */

import { float16Of } from '../../core/interop/float16.js';
import type { Operation } from '../../core/lazy/operation.js';

export const where: Operation = {
  name: 'where',
  parameters: ['condition', 'a', 'b'],
  conditions: 1,
  inFloat32: 'always',
  loop(n, to, [condition, a, b]) {
    for (let i = 0; i < n; i++) to[i] = condition[i] ? a[i] : b[i];
  },
  exact: ([condition, a, b]) => (condition ? a : b),
};

/** `x` where the condition holds, else NaN. */
export const nanUnless: Operation = {
  name: 'nanUnless',
  parameters: ['condition', 'x'],
  conditions: 1,
  inFloat32: 'always',
  loop(n, to, [condition, x]) {
    for (let i = 0; i < n; i++) to[i] = condition[i] ? x[i] : NaN;
  },
};

export const isnan: Operation = {
  name: 'isnan',
  parameters: ['x'],
  result: 'bool',
  inFloat32: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = +Number.isNaN(x[i]);
  },
};

export const logicalAnd: Operation = {
  name: 'logicalAnd',
  parameters: ['a', 'b'],
  result: 'bool',
  conditions: 2,
  inFloat32: 'always',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = a[i] && b[i] ? 1 : 0;
  },
};

export const logicalOr: Operation = {
  name: 'logicalOr',
  parameters: ['a', 'b'],
  result: 'bool',
  conditions: 2,
  inFloat32: 'always',
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = a[i] || b[i] ? 1 : 0;
  },
};

export const logicalNot: Operation = {
  name: 'logicalNot',
  parameters: ['x'],
  result: 'bool',
  conditions: 1,
  inFloat32: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = x[i] ? 0 : 1;
  },
};

/** `x` as a float, which for a 64-bit integer is the nearest. */
export const toFloat: Operation = {
  name: 'toFloat',
  parameters: ['x'],
  inFloat32: 'always',
  loop(n, to, [x]) {
    for (let i = 0; i < n; i++) to[i] = x[i];
  },
};

/** Reads float16 from its bits, which are a `uint16` array. */
export const fromFloat16: Operation = {
  name: 'fromFloat16',
  parameters: ['bits'],
  inFloat32: 'always',
  loop(n, to, [bits]) {
    for (let i = 0; i < n; i++) to[i] = float16Of(bits[i]);
  },
};
