// Calls by groups, for the test that every engine gives the same bits.
import * as nd from 'ndreduce';

/** Up to `count` different labels, scattered over the reduced dimensions of `x`. */
function labelsOf(x, { dims }, count) {
  const shape = dims.map((dim) => x.shape[dim]);
  const data = new Int32Array(shape.reduce((a, b) => a * b, 1));
  for (let i = 0; i < data.length; i++) data[i] = (Math.imul(i, 0x9e3779b1) >>> 8) % count;
  return nd.asarray(data).reshape(shape);
}

const grouped = (name, count, own) => (x, y, options) => {
  const others = name === 'correlation' ? [y] : [];
  const labels = labelsOf(x, options, count);
  return nd.groupBy(nd[name], x, labels, ...others, { ...options, ...own }).values;
};

/** Each takes two arrays of one shape, and the options of a reduction. */
export const GROUPS = Object.fromEntries([
  ...'sum mean max variance argmin last any logSumExp correlation'
    .split(' ')
    .flatMap((name) => [3, 1400].map((count) => [`${name} by ${count}`, grouped(name, count)])),
  ['absolute argmax by 40', grouped('argmax', 40, { absolute: true })],
]);
