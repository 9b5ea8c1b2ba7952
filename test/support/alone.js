import { execFileSync } from 'node:child_process';

const HEAD = `
  import * as nd from 'ndreduce';
  import { createPool, share } from 'ndreduce/parallel';
  const B = (shape, value = 1) => nd.scalar(value).broadcastTo(shape);
  const peak = () => process.resourceUsage().maxRSS / 1024;
  const resident = () => process.memoryUsage.rss() / 2 ** 20;`;

/**
 * What the async function `body` returns in a process of its own, which has a small heap and has
 * to end by itself. `B(shape)` is a broadcast 1; `peak()` and `resident()` are its memory in MB.
 */
export function alone(body, heapMB = 512) {
  const script = `${HEAD} console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const flags = [`--max-old-space-size=${heapMB}`, '--expose-gc', '--input-type=module'];
  return JSON.parse(
    execFileSync(process.execPath, [...flags, '-e', script], { encoding: 'utf8', timeout: 60_000 }),
  );
}
