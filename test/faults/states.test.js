import * as nd from 'ndreduce';
import { expect, test } from 'vitest';
import { lastPositive, shareAbove } from '../support/pieces.js';

/** The state with `changes`, and the checksum that docs/states.md prescribes. */
function resealed({ checksum: _checksum, ...state }, changes) {
  const body = { ...state, ...changes };
  const text = JSON.stringify(body, (_key, value) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  );
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return { ...body, checksum: hash >>> 0 };
}

const x = nd.arange(1, 5).reshape([2, 2]);
const big = x.astype('int64');
const sums = (changes) => ({ fields: { count: [2, 2], sum: [4, 6], scaled: [0, 0], ...changes } });
const states = (...state) => ({ fields: { state } });
const one = { $: 'bigint', value: '1' };

test.each([
  ['too few entries', nd.sum, [x], { shape: [4] }],
  ['too many entries', nd.sum, [x], { shape: [1] }],
  ['a huge shape', nd.sum, [x], { shape: [2 ** 20, 2 ** 20] }],
  ['a shape that is none', nd.sum, [x], { shape: [-2] }],
  ['one short field', nd.sum, [x], sums({ sum: [4] })],
  ['an extra field', nd.sum, [x], sums({ more: [1, 2] })],
  ['a missing field', nd.sum, [x], { fields: { sum: [4, 6] } }],
  ['no fields', nd.sum, [x], { fields: null }],
  ['text for a number', nd.sum, [x], sums({ sum: ['4', 6] })],
  ['null for a number', nd.sum, [x], sums({ sum: [null, 6] })],
  ['a misspelt number', nd.sum, [x], sums({ sum: [{ $: 'number', value: 'four' }, 6] })],
  ['a count beyond the lane', nd.mean, [x], sums({ count: [3, 2] })],
  ['an unknown dtype', nd.sum, [x], { dtype: 'float128' }],
  ['an unknown result dtype', nd.sum, [x], { resultDtype: 7 }],
  ['an unknown order', nd.sum, [x], { order: 'C' }],
  ['dims out of range', nd.sum, [x], { dims: [5] }],
  ['a lane of other dimensions', nd.sum, [x], { laneShape: [2, 2] }],
  ['a missing option', nd.variance, [x], { options: { skipNaN: false } }],
  ['a wrong option', nd.variance, [x], { options: { skipNaN: false, correction: -1 } }],
  ['a position beyond the lane', nd.argmax, [x], { fields: { position: [2, 1], value: [3, 4] } }],
  ['a number for a bigint', nd.sum, [big], states(4, one)],
  ['a misspelt bigint', nd.sum, [big], states({ $: 'bigint', value: 'x' }, one)],
  ['a short tuple', nd.variance, [big], states([2, one], [2, one, one])],
  ['a candidate beyond the lane', lastPositive, [x], states({ index: 2, value: 1 }, null)],
  ['an argument too many', nd.sum, [x], { args: [[1]] }],
  ['an argument too few', shareAbove, [x, 1], { args: [] }],
  ['an argument for other lanes', shareAbove, [x, 1], { args: [[1, 2, 3]] }],
])('a state with a right checksum and %s is refused', (_name, op, args, changes) => {
  const state = nd.partial(op, ...args, { dim: 0 });
  expect(nd.finish(op, resealed(state, {}))).toEqual(op(...args, { dim: 0 }));
  const wrong = resealed(state, changes);
  expect(() => nd.finish(op, wrong)).toThrow(/^finish: state is damaged: (?!its checksum)/);
  expect(() => nd.finish(op, wrong)).toThrow(RangeError);
  expect(() => nd.merge(wrong, wrong)).toThrow(RangeError);
  expect(() => nd.merge(state, wrong)).toThrow(RangeError);
});

test('states of a reduction that has none do not merge', () => {
  const state = resealed(nd.partial(nd.sum, [1]), { reduction: 'median' });
  expect(() => nd.merge(state, state)).toThrow(RangeError);
});
