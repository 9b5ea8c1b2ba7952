// Runs compilers, as many at a time as there are cores, and keeps what they make.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CACHE = fileURLToPath(new URL('../../.cache/build', import.meta.url));

let freeCores = availableParallelism();
const waiting = [];

/** Runs a program once a core is free, with `input` as its standard input, and gives what it prints. */
export async function runTool(command, args, input = '') {
  if (freeCores-- <= 0) await new Promise((resolve) => waiting.push(resolve));
  try {
    const running = promisify(execFile)(command, args, { cwd: ROOT, maxBuffer: 2 ** 28 });
    // A program that fails at once takes no input, and its own error says why.
    running.child.stdin.on('error', () => {}).end(input);
    const { stdout, stderr } = await running;
    process.stderr.write(stderr);
    return stdout;
  } catch (error) {
    throw new Error(`${error.message}${error.stdout ?? ''}`, { cause: error });
  } finally {
    freeCores++;
    waiting.shift()?.();
  }
}

export function digestOf(...parts) {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}

/** Has `make` write `file`, unless it has last been made from the same `digest`. */
export async function makeOnce(file, digest, make) {
  const stamp = `${file}.digest`;
  if (existsSync(file) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  rmSync(stamp, { force: true });
  mkdirSync(dirname(file), { recursive: true });
  await make();
  writeFileSync(stamp, digest);
}
