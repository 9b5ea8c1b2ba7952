/** Evaluates an expression in JavaScript, an operation at a time over a stretch that stays in cache. */

import { moved, type Offsets } from '../../core/axes.js';
import { type Expression, type Leaf, nodesOf, type Slot } from '../../core/lazy/expression.js';

/** Reads a run of `n` elements, from `start` in steps of `strides`, as float64 into `to` from `at`. */
export type ReadRun = (
  n: number,
  strides: Offsets,
  start: Offsets,
  to: Float64Array,
  at: number,
) => void;

const STRETCH = 1024;
/** A large expression gets shorter stretches, so that its values are no more than this. */
const MOST_VALUES = 65536;

/** For an expression that is not `exact`. `readerOf` says how to read its arrays and slots. */
export function loopsOf(root: Expression, readerOf: (end: Leaf | Slot) => ReadRun): ReadRun {
  const nodes = nodesOf([root]);
  const longest = Math.min(STRETCH, Math.ceil(MOST_VALUES / nodes.length));
  let length = 0;
  let results: Float64Array;
  let steps: ((n: number, strides: Offsets, start: Offsets) => void)[];

  function prepareSteps(): void {
    const buffer = new Float64Array(nodes.length * length);
    const values = new Map(
      nodes.map((node, i) => [node, buffer.subarray(i * length, (i + 1) * length)]),
    );
    steps = [];
    for (const [node, to] of values) {
      results = to;
      if (node.kind === 'constant') {
        to.fill(Number(node.value));
      } else if (node.kind === 'application') {
        const operands = node.operands.map((operand) => values.get(operand) as Float64Array);
        steps.push((n) => {
          node.operation.loop?.(n, to, operands, node.single);
          if (node.dtype === 'float32') for (let i = 0; i < n; i++) to[i] = Math.fround(to[i]);
        });
      } else {
        const read = readerOf(node);
        steps.push((n, strides, start) => read(n, strides, start, to, 0));
      }
    }
  }

  return (n, strides, start, to, at) => {
    if (length < Math.min(n, longest)) {
      length = Math.min(n, longest);
      prepareSteps();
    }
    for (let done = 0; done < n; done += length) {
      const count = Math.min(length, n - done);
      const from = done > 0 ? moved(start, strides, done) : start;
      for (const step of steps) step(count, strides, from);
      for (let i = 0; i < count; i++) to[at + done + i] = results[i];
    }
  };
}
