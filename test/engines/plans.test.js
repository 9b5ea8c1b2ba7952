// An engine checks a plan against its buffers, whatever the TypeScript has checked before.
import { configure, sum } from 'ndreduce';
import { describe, expect, test } from 'vitest';
import { walkOf } from '../../dist/core/axes.js';
import { leafOf } from '../../dist/core/lazy/expression.js';
import { sourceOf } from '../../dist/core/lazy/source.js';
import { readingOf, runPlan } from '../../dist/kernels/engine/plans.js';

/** Copies `size` elements of `data` into `out`, where nothing but the engine looks at the numbers. */
function copy({ data = new Float64Array(40).fill(2), out = new Float64Array(40), ...rest }) {
  const { size = 40, strides = [1, 1], offsets = [0, 0], value = 0 } = rest;
  const leaf = leafOf({ dtype: 'float64', data, shape: [], strides: [], offset: 0 });
  const walk = walkOf([{ size: 1, strides }], [{ size, strides }], offsets);
  const reading = readingOf(sourceOf('copy', [], [leaf]), walk);
  runPlan(reading, { name: 'evaluate', modules: [] }, [{ dtype: 'float64', data: out }], [value]);
  return out;
}

describe.each([true, false])('with native %j', (native) => {
  test.each([
    ['an input that is too short', { data: new Float64Array(39) }],
    ['an input of another type', { data: new Float32Array(40) }],
    ['an input that starts before its buffer', { strides: [-1, 1] }],
    ['a result that is too short', { offsets: [0, 1] }],
    ['a result of another type', { out: new Uint8Array(40) }],
    ['a size that is no number', { size: NaN }],
    ['a stride that would overflow', { strides: [2 ** 62, 1] }],
    ['a node that is not there', { value: 1 }],
  ])('%s is refused, and the engine goes on', (_name, plan) => {
    configure({ native });
    expect(() => copy(plan)).toThrow(TypeError);
    expect(sum(copy({})).get()).toBe(80);
  });
});
