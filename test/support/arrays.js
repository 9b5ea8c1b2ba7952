// Random arrays of every dtype and layout. A case is a small plain value, so failures print well.
import fc from 'fast-check';
import { configure, NDArray, zeros } from 'ndreduce';

const RANGES = {
  int8: [-128, 127],
  int16: [-32768, 32767],
  int32: [-(2 ** 31), 2 ** 31 - 1],
  uint8: [0, 255],
  uint8c: [0, 255],
  uint16: [0, 65535],
  uint32: [0, 2 ** 32 - 1],
  int64: [-(2 ** 44), 2 ** 44],
  uint64: [0, 2 ** 44],
  bool: [0, 2],
};
export const DTYPES = ['float64', 'float32', ...Object.keys(RANGES), 'generic'];
export const isBig = (dtype) => dtype === 'int64' || dtype === 'uint64';
export const isFloat = (dtype) => dtype === 'float64' || dtype === 'float32';
export const product = (sizes) => sizes.reduce((a, b) => a * b, 1);

/** A repeatable stream of numbers in [0, 1). */
export function randomOf(seed) {
  let state = (Math.imul(seed + 1, 2654435761) >>> 0) % 2147483646 || 1;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

const pickFrom = (random, items) => items[Math.floor(random() * items.length)];

const FLAVOURS = {
  spread: (random) => random() * 200 - 100,
  few: (random) => pickFrom(random, [0, -0, 1, 2, 3]),
  zeros: (random) => (random() < 0.98 ? 0 : pickFrom(random, [-0, -0, 1, -1])),
  negativeZeros: (random) => (random() < 0.99 ? -0 : 0),
  constant: () => 0.1,
  offset: (random) => 1e9 + Math.round(random() * 4096) / 1024,
  spikes: (random) => (random() < 0.02 ? 1e12 : random()),
  gaps: (random) => (random() < 0.3 ? NaN : random() + 1),
  mostlyGaps: (random) => (random() < 0.95 ? NaN : pickFrom(random, [5, -Infinity, Infinity])),
  rare: (random) =>
    random() < 0.004 ? pickFrom(random, [NaN, Infinity, -Infinity, 0]) : random() + 0.5,
  special: (random) => pickFrom(random, [Infinity, -Infinity, 1, 2, -3, 0]),
};

function sampleOf(dtype, flavour, random) {
  if (!(dtype in RANGES)) return FLAVOURS[flavour](random);
  const [lowest, highest] = RANGES[dtype];
  const wide = lowest + Math.floor(random() * (highest - lowest + 1));
  const choices = {
    few: Math.floor(random() * 3),
    zeros: random() < 0.98 ? 0 : 1,
    constant: highest,
    negativeZeros: lowest,
    rare: random() < 0.004 ? 0 : 1,
    special: pickFrom(random, [lowest, highest]),
  };
  const value = choices[flavour] ?? wide;
  return isBig(dtype) ? BigInt(value) : value;
}

/** Builds the array of a case. */
export function build({ dtype, shape, layout, order = 'row-major', flavour = 'spread', seed = 0 }) {
  const random = randomOf(seed);
  const dims = [...shape.keys()];
  if (layout === 'any' || layout === 'permuted') dims.sort(() => random() - 0.5);
  const strides = shape.map(() => 0);
  let span = 1;
  let offset = Math.floor(random() * 3);
  const padding = offset;
  for (const dim of dims.reverse()) {
    const steps = span * product(shape) < 2e5 ? [1, 1, -1, 2, -3, 0] : [1, -1];
    const step = layout === 'any' ? pickFrom(random, steps) : 1;
    strides[dim] = span * step;
    if (step < 0) offset -= strides[dim] * Math.max(0, shape[dim] - 1);
    if (step !== 0) span *= Math.max(1, shape[dim]) * Math.abs(step);
    if (layout === 'padded') span += 1;
  }
  const data = zeros([span + padding], { dtype }).data;
  for (let i = 0; i < data.length; i++) data[i] = sampleOf(dtype, flavour, random);
  return new NDArray(dtype, data, shape, strides, offset, order);
}

/** A mask for `shape`, of lower rank or with dimensions of size 1 now and then. */
export function buildMask(shape, seed) {
  const random = randomOf(seed);
  const own = shape.slice(random() < 0.2 ? 1 : 0).map((size) => (random() < 0.2 ? 1 : size));
  const flavour = pickFrom(random, ['few', 'zeros', 'rare']);
  return build({
    dtype: 'bool',
    shape: own,
    layout: pickFrom(random, ['packed', 'any']),
    flavour,
    seed,
  });
}

const upTo = (max, min = 1) => fc.integer({ min, max });

/** Every rank, with empty dimensions. */
export const smallShapes = fc.array(fc.constantFrom(0, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 7), {
  maxLength: 5,
});

/** Sizes either side of the vector widths, the unrolled loops and the least size for SIMD. */
export const mediumShapes = fc.oneof(
  fc.tuple(upTo(140, 115)),
  fc.tuple(upTo(2200)),
  fc.tuple(upTo(70), upTo(70)),
  fc.tuple(upTo(600, 30), upTo(9)),
  fc.tuple(upTo(9), upTo(600, 30)),
  fc.tuple(upTo(9), upTo(70), upTo(9)),
  fc.tuple(upTo(70), upTo(4), upTo(4), upTo(4)),
);

/** Sizes either side of a block, a panel, a tile of lanes and a run of rows. */
export const largeShapes = fc.constantFrom(
  [32767],
  [32769],
  [65537],
  [263000],
  [525000],
  [255, 257],
  [257, 300],
  [257, 1100],
  [2047, 35],
  [35, 2049],
  [3, 33000],
  [25000, 3],
  [70, 520, 3],
  [2049],
  [8193],
  [63, 513],
  [65, 511],
  [2, 4097],
  [33, 1023],
  [17, 1025],
  [5, 16385],
  [40, 3, 300],
);

export function cases({ shapes, dtypes = DTYPES, flavours = Object.keys(FLAVOURS) }) {
  return fc.record({
    // Floats have the most paths, so they come up most.
    dtype: fc.constantFrom(...dtypes, ...dtypes.filter(isFloat), ...dtypes.filter(isFloat)),
    shape: shapes,
    layout: fc.constantFrom('packed', 'packed', 'permuted', 'padded', 'any', 'any'),
    order: fc.constantFrom('row-major', 'column-major'),
    flavour: fc.constantFrom(...flavours),
    seed: fc.nat(1e6),
  });
}

/** The options of a reduction, before they are fitted to an array. */
export const optionCases = fc.record({
  picks: fc.array(fc.boolean(), { minLength: 5, maxLength: 5 }),
  keepdims: fc.boolean(),
  skipNaN: fc.boolean(),
  masked: fc.constantFrom(false, false, true),
  simd: fc.constantFrom(true, true, false),
});

/** Options for `x`. It also selects the backend. */
export function optionsFor(x, { picks, keepdims, skipNaN, masked, simd }, seed) {
  configure({ simd });
  const dims = [...x.shape.keys()].filter((dim) => picks[dim] || x.ndims === 1);
  return { dims, keepdims, skipNaN, where: masked ? buildMask(x.shape, seed) : undefined };
}

/** Runs `body` on each backend. */
export function onBothBackends(body) {
  for (const simd of [true, false]) {
    configure({ simd });
    body(simd);
  }
  configure({ simd: true });
}
