import * as nd from 'ndreduce';

const f32 = nd.zeros([2, 2], { dtype: 'float32' });
const i16 = new Int16Array(4);

nd.sqrt(f32) satisfies nd.NDArray<'float32'>;
nd.greater(i16, 0).get() satisfies boolean;
nd.equal(['a'], 'a') satisfies nd.NDArray<'bool'>;
nd.where(i16, f32, 0) satisfies nd.NDArray<'float32'>;
nd.clip(i16, f32, 0) satisfies nd.NDArray<'float64'>;
nd.signum(i16) satisfies nd.NDArray<'int16'>;

const fused = nd.abs(nd.subtract(nd.lazy(f32), f32)) satisfies nd.LazyArray<'float32'>;
nd.add(i16, fused) satisfies nd.LazyArray<'float64'>;
nd.polyval([1, 0], fused) satisfies nd.LazyArray<'float32'>;
nd.array(fused) satisfies nd.NDArray<'float32'>;
nd.mean(fused, { where: nd.greater(fused, 0) }) satisfies nd.NDArray<'float32'>;
nd.max(nd.isnan(fused)).get() satisfies boolean;
nd.movingMean(fused, 2) satisfies nd.NDArray<'float32'>;
nd.map((value) => value + 1, fused) satisfies nd.NDArray<'float64'>;
nd.exp.assign(fused, i16) satisfies Int16Array;

/** A function of any stored array gets a stored one. */
export function doubled<X extends nd.ArrayInput>(x: X, y: nd.ArrayInput): unknown[] {
  return [nd.multiply(x, 2).toArray(), nd.multiply(y, 2).toArray()];
}

const rms = nd.defineReduction({
  name: 'rms',
  output: 'float',
  formula: (x) => nd.sqrt(nd.mean(nd.square(x))),
});
rms(f32, { dim: 0 }) satisfies nd.NDArray<'float32'>;
nd.moving(rms, i16, 2) satisfies nd.NDArray<'float64'>;

const tail = nd.defineReduction({
  name: 'tail',
  output: 'float64',
  args: ['p'],
  formula: (x, p) => nd.divide(nd.mean(x, { where: nd.greater(x, nd.quantile(x, p)) }), rms(x)),
});
tail(fused, [0.5, 0.9], { dim: 0 }) satisfies nd.NDArray<'float64'>;

const distance = nd.defineReduction({
  name: 'distance',
  output: 'float',
  inputs: 2,
  formula: (x, y) => nd.sqrt(nd.sum(nd.square(nd.subtract(x, y)))),
});
distance(f32, fused) satisfies nd.NDArray<'float32'>;
distance(f32, i16, { dim: 0 }) satisfies nd.NDArray<'float64'>;
nd.moving(distance, i16, 2, i16).get(0) satisfies number;

// @ts-expect-error A lazy array has no elements to get.
fused.get();
// @ts-expect-error Nor can it be written to.
nd.add.assign(1, 1, fused);
// @ts-expect-error Only equal and notEqual take strings.
nd.less(i16, 'a');
// @ts-expect-error The second input is missing.
distance(f32);
// @ts-expect-error The argument is missing.
tail(f32);
// @ts-expect-error A stand-in is no number.
nd.defineReduction({ name: 'bad', output: 'float', formula: (x) => nd.mean(Math.abs(x)) });
