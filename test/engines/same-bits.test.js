// A result depends on neither the compiled engine, the instruction set, nor the number of threads.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import { environment } from 'ndreduce';
import { afterAll, describe, expect, test } from 'vitest';
import { cases, DTYPES, largeShapes, mediumShapes } from '../support/arrays.js';
import { CALLS, outcomesOf } from '../support/outcomes.js';

/** Either side of the sizes for two threads and for five, with few lanes and with many. */
const threadedShapes = fc.constantFrom(
  [262143],
  [262145],
  [660001],
  [3, 230000],
  [230000, 3],
  [1030, 700],
  [40, 17000],
  [130, 41, 130],
);

// Without the add-on there is only one compiled engine, and one thread.
describe.skipIf(environment().engine !== 'native')(
  `${environment().isa}, the narrowest add-on and WebAssembly agree`,
  () => {
    const env = { ...process.env, NDREDUCE_ISA: 'avx2' };
    const narrower = new Worker(new URL('../support/outcomes.js', import.meta.url), { env });
    afterAll(() => narrower.terminate());

    const SETTINGS = [1, 2, 5].map((threads) => ({ native: true, threads }));

    test.each([
      ['either side of a pack', mediumShapes, 1],
      ['either side of a block, a panel and a tile', largeShapes, 1 / 3],
      ['on 1, 2 and 5 threads', threadedShapes, 1 / 6],
    ])('%s', async (_name, shapes, share) => {
      const names = Object.keys(CALLS);
      const calls = fc.record({
        names: fc.shuffledSubarray(names, { minLength: 16, maxLength: 16 }),
        arrayCase: cases({ shapes, dtypes: DTYPES.filter((dtype) => dtype !== 'generic') }),
        picks: fc
          .array(fc.boolean(), { minLength: 4, maxLength: 4 })
          .filter((all) => all[0] || all[1]),
        skipNaN: fc.boolean(),
        masked: fc.constantFrom(false, false, true),
      });
      const property = fc.asyncProperty(calls, async (call) => {
        const answered = once(narrower, 'message');
        narrower.postMessage([call, SETTINGS.slice(0, 2)]);
        const [expected, ...others] = outcomesOf(call, [{ native: false }, ...SETTINGS]);
        const [{ isa, outcomes }] = await answered;
        expect(isa).toBe(process.arch === 'x64' ? 'avx2' : 'neon');
        for (const actual of [...others, ...outcomes]) expect(actual).toEqual(expected);
      });
      await fc.assert(property, { numRuns: Math.ceil(share * fc.readConfigureGlobal().numRuns) });
    });
  },
);
