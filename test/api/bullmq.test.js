// What needs no Redis. test/cluster has the rest.
import { createCluster, startWorker } from 'ndreduce/bullmq';
import { describe, expect, test } from 'vitest';

describe.each([createCluster, startWorker])('$name', (start) => {
  test.each([undefined, null, {}, { db: 1 }, '', 6379])(
    'has no default for the connection %j',
    (connection) => {
      // With no `open` either, nothing could connect even if this check were lost.
      expect(() => start({ connection })).toThrow(/connection must be a Redis to use/);
    },
  );

  test('refuses an unknown option', () => {
    expect(() => start({ queueName: 'a' })).toThrow(/unknown option 'queueName'/);
  });
});

test('a worker takes only reductions', () => {
  expect(() => startWorker({ reductions: [Math.max] })).toThrow(
    /reductions: op must be a reduction/,
  );
});
