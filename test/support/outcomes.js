// Calls of every family, described as plain data so that a Worker can make them too.
import { createHash } from 'node:crypto';
import { isMainThread, parentPort } from 'node:worker_threads';
import * as nd from 'ndreduce';
import { build, buildMask } from './arrays.js';
import { BINS } from './outcomes-bins.js';
import { GROUPS } from './outcomes-groups.js';
import { ORDER } from './outcomes-order.js';
import { WINDOWS } from './outcomes-windows.js';

const rms = nd.defineReduction({
  name: 'rms',
  output: 'float',
  formula: (x) => nd.sqrt(nd.mean(nd.square(x))),
});
const sizesOf = (y) => nd.minimum(nd.abs(nd.where(nd.isnan(nd.lazy(y)), 0, y)), 9);

const ofOne = (name, own) => (x, _y, options) => nd[name](x, { ...options, ...own });
const ofTwo = (name) => (x, y, options) => nd[name](x, y, options);
const weighted = (name) => (x, y, options) => nd[name](x, { ...options, weights: sizesOf(y) });
const each = (names, make) => names.split(' ').map((name) => [name, make(name)]);
const prefixed = (prefix, entries) => entries.map(([name, call]) => [`${prefix} ${name}`, call]);

/** Each takes two arrays of one shape, and the options of a reduction. */
const FOLDS = Object.fromEntries([
  ...each('sum prod mean variance stdev min max argmin argmax any all count countNonzero', ofOne),
  ...each('first last norm logSumExp skewness kurtosis', ofOne),
  ...each('dot covariance correlation', ofTwo),
  ...prefixed('weighted', each('sum mean variance', weighted)),
  ['mean with minCount', ofOne('mean', { minCount: 20 })],
  ['indexOf', (x, _y, options) => nd.indexOf(x, 1, 70, options)],
  ['lastIndexOf', (x, _y, options) => nd.lastIndexOf(x, 0, -70, options)],
  ['a formula', (x, _y, options) => rms(x, options)],
  ['an expression', (x, y, options) => nd.sum(nd.abs(nd.subtract(nd.lazy(x), y)), options)],
  ['unpacked', (x, _y, options) => nd.sum(nd.add(nd.multiply(nd.lazy(x), 0.1), 7.3), options)],
  ['a summary', (x, _y, options) => nd.summarize({ a: nd.argmax, b: nd.stdev }, x, options).b],
  ['a state', (x, _y, options) => nd.finish(nd.variance, nd.partial(nd.variance, x, options))],
]);

const FUNCTIONS = Object.fromEntries([
  ...each('exp expm1 log log1p sin cos tanh sqrt round signum isnan', (name) => (x) => nd[name](x)),
  ...each('add multiply divide power minimum less logicalOr', (name) => (x, y) => nd[name](x, y)),
]);

export const CALLS = { ...FOLDS, ...FUNCTIONS, ...GROUPS, ...ORDER, ...WINDOWS, ...BINS };

/** A digest of a result's bits, in which every NaN is the same. */
function digestOf({ data }) {
  if (data[Symbol.toStringTag].startsWith('Float'))
    for (let i = 0; i < data.length; i++) if (Number.isNaN(data[i])) data[i] = NaN;
  return createHash('sha1').update(data).digest('hex');
}

/** What each of some calls gives or throws, under each of some settings. */
export function outcomesOf({ names, arrayCase, picks, skipNaN, masked }, settings) {
  const { shape, seed } = arrayCase;
  const x = build({ ...arrayCase });
  // The second array repeats along some dimensions.
  const repeated = shape.map((size, dim) => ((seed >> (2 * dim)) % 4 ? size : 1));
  const y = build({ ...arrayCase, shape: repeated, seed: seed + 1 }).broadcastTo(shape);
  const dims = [...shape.keys()].filter((dim) => picks[dim] || shape.length === 1);
  const options = { dims, skipNaN, where: masked ? buildMask(shape, seed) : undefined };
  return settings.map((own) => {
    nd.configure(own);
    return names.map((name) => {
      try {
        return `${name}: ${digestOf(CALLS[name](x, y, options))}`;
      } catch (error) {
        return `${name}: ${error.message}`;
      }
    });
  });
}

if (!isMainThread)
  parentPort.on('message', ([call, settings]) =>
    parentPort.postMessage({ isa: nd.environment().isa, outcomes: outcomesOf(call, settings) }),
  );
