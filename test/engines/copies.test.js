// `copy` and `astype`, either side of the size from which an engine makes them.
import fc from 'fast-check';
import { asarray, configure, zeros } from 'ndreduce';
import { expect, test } from 'vitest';
import { DTYPES, isBig, isFloat, randomOf } from '../support/arrays.js';

const TYPED = DTYPES.filter((dtype) => dtype !== 'generic');

const VIEWS = {
  whole: (x) => x,
  transposed: (x) => x.transpose(),
  reversed: (x) => x.flip(1),
  broadcast: (x) => x.slice(0).broadcastTo(x.shape),
};

/** What a dtype stores for a whole number from 0 to 100. */
function stored(dtype, number) {
  if (dtype === 'bool') return number !== 0;
  return isBig(dtype) ? BigInt(number) : number;
}

test.each([true, false])('with native %j, every element arrives in any dtype', (native) => {
  configure({ native, threads: 2 });
  const property = fc.property(
    fc.constantFrom(...TYPED),
    fc.constantFrom(...TYPED),
    fc.constantFrom(...Object.keys(VIEWS)),
    fc.constantFrom(127, 128, 131),
    fc.nat(),
    (from, to, view, columns, seed) => {
      const random = randomOf(seed);
      const whole = zeros([128, columns], { dtype: from });
      for (let i = 0; i < whole.length; i++) {
        const number = Math.floor(101 * random());
        whole.data[i] = isBig(from) ? BigInt(number) : number;
      }
      const x = VIEWS[view](whole);
      const wanted = [...x].map((element) => stored(to, Number(element)));
      const copy = from === to ? x.copy() : x.astype(to);
      expect(copy).toMatchObject({ dtype: to, shape: x.shape, order: x.order });
      expect([...copy].findIndex((element, i) => element !== wanted[i])).toBe(-1);
    },
  );
  fc.assert(property, { numRuns: 60 });
});

test.each([true, false])('with native %j, a value that does not fit is refused', (native) => {
  configure({ native });
  const floats = asarray(new Float64Array(20_000).fill(NaN, -1));
  for (const dtype of TYPED.filter((own) => !isFloat(own)))
    expect(() => floats.astype(dtype)).toThrow(`astype: cannot store NaN in ${dtype}`);
  const integers = asarray(new BigInt64Array(20_000).fill(-(2n ** 62n) - 1n, -1));
  for (const dtype of ['int32', 'uint64'])
    expect(() => integers.astype(dtype)).toThrow(`cannot store -4611686018427387905n in ${dtype}`);
  expect(integers.copy().get(-1)).toBe(-(2n ** 62n) - 1n);
});
