import { setTimeout } from 'node:timers/promises';
import { sum } from 'ndreduce';
import { benchmark } from 'ndreduce/bench';
import { expect, test } from 'vitest';

const race = (rival) => benchmark(sum, { shapes: [[10]], time: 1, against: { rival } });

test('an asynchronous rival is awaited', async () => {
  let running = 0;
  let most = 0;
  const [row] = await race(() => {
    most = Math.max(most, ++running);
    return setTimeout(20).then(() => running--);
  });
  expect([most, running]).toEqual([1, 0]);
  expect(row['vs rival'] * row['median µs']).toBeGreaterThan(15_000);
});

test('its failure rejects the benchmark', async () => {
  await expect(race(() => Promise.reject(new Error('lost')))).rejects.toThrow('lost');
});

test('one that only later turns asynchronous is refused', async () => {
  let calls = 0;
  await expect(race(() => calls++ && Promise.resolve())).rejects.toThrow(/always or never/);
});
