/** The operations that `Math` computes, an element at a time even in a generated loop. */
import type { Operation } from '../../core/lazy/operation.js';

function ofMath(
  name: 'expm1' | 'log1p' | 'sin' | 'cos' | 'tanh',
  loop: Operation['loop'],
): Operation {
  return { name, parameters: ['x'], loop, vector: ({ callMath }, x) => callMath(name, x) };
}

export const expm1 = /* @__PURE__ */ ofMath('expm1', (n, to, [x]) => {
  for (let i = 0; i < n; i++) to[i] = Math.expm1(x[i]);
});

export const log1p = /* @__PURE__ */ ofMath('log1p', (n, to, [x]) => {
  for (let i = 0; i < n; i++) to[i] = Math.log1p(x[i]);
});

export const sin = /* @__PURE__ */ ofMath('sin', (n, to, [x]) => {
  for (let i = 0; i < n; i++) to[i] = Math.sin(x[i]);
});

export const cos = /* @__PURE__ */ ofMath('cos', (n, to, [x]) => {
  for (let i = 0; i < n; i++) to[i] = Math.cos(x[i]);
});

export const tanh = /* @__PURE__ */ ofMath('tanh', (n, to, [x]) => {
  for (let i = 0; i < n; i++) to[i] = Math.tanh(x[i]);
});

export const power: Operation = {
  name: 'power',
  parameters: ['a', 'b'],
  loop(n, to, [a, b]) {
    for (let i = 0; i < n; i++) to[i] = a[i] ** b[i];
  },
  vector: ({ callMath }, operands) => callMath('pow', operands),
};
