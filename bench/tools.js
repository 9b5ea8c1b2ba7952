// What the benchmarks of ndreduce alone share.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { zeros } from 'ndreduce';
import { Bench } from 'tinybench';
import { withRegion } from './publish/regions.js';

/** An array of repeatable values from 0 up to 100, or of booleans. */
export function randomArray(shape, dtype = 'float64') {
  const x = zeros(shape, { dtype });
  const { data } = x;
  const period = Math.min(data.length, 1_000_003);
  const convert = dtype.endsWith('int64')
    ? (value) => BigInt(Math.floor(value))
    : dtype === 'bool'
      ? (value) => +(value < 50)
      : Number;
  for (let i = 0, state = 1; i < period; i++) {
    state = (state * 48271) % 2147483647;
    data[i] = convert(state / 21474836.47);
  }
  for (let filled = period; filled < data.length; filled *= 2) data.copyWithin(filled, 0, filled);
  return x;
}

/** The median milliseconds of a call, which may be asynchronous. */
export async function millisecondsOf(call, time = 300) {
  const bench = new Bench({
    time,
    warmupTime: time,
    iterations: 3,
    warmupIterations: 1,
    throws: true,
  });
  const [task] = await bench.add('call', call).run();
  return task.result.latency.p50;
}

export const peakMegabytes = () => process.resourceUsage().maxRSS / 1000;

export function megabytesAddedBy(call) {
  const before = peakMegabytes();
  call();
  return peakMegabytes() - before;
}

/** The milliseconds of a smaller and a larger call, and their ratio, as cells of a table. */
export async function growthCells([smaller, larger]) {
  const times = [await millisecondsOf(smaller), await millisecondsOf(larger)];
  return [...times.map(figure), `${figure(times[1] / times[0])}×`];
}

/** Runs a script in a process of its own, so that its peak memory is its own, and parses what it prints. */
export function inFreshProcess(url, ...args) {
  return JSON.parse(
    execFileSync(process.execPath, [new URL(url).pathname, ...args], {
      stdio: ['ignore', 'pipe', 'inherit'],
    }),
  );
}

export const figure = (value) => String(Number(value.toPrecision(value < 100 ? 2 : 3)));

export function markdownTable(head, rows) {
  return [head, head.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

/** Prints a report. With `--write`, it also goes between the markers `name` in docs/scaling.md. */
export function report(name, text) {
  console.log(`${text}\n`);
  if (!process.argv.includes('--write')) return;
  const path = new URL('../docs/scaling.md', import.meta.url);
  writeFileSync(path, withRegion(readFileSync(path, 'utf8'), name, text));
}
