/** Compiles programs, and keeps the latest. */
import type { Machine } from '../loader.js';
import { generate, type Program } from './generate.js';
import { moduleOf } from './module.js';

/** Evaluates `rows` runs of `n` elements, and says whether the probe was true for any. */
export type Loop = (parameters: number, rows: number, n: number) => number;

const MOST_KEPT = 256;
/** Engines refuse a function of over 50,000 locals, and each takes room on the stack until it is optimised. */
const MOST_VECTORS = 16384;

interface Compiled {
  readonly module: WebAssembly.Module | undefined;
  readonly loops: WeakMap<Machine, Loop>;
}

/** By structure, the least recently used first. */
const compiled = new Map<string, Compiled>();

function keyOf({ inputs, steps, outputs, probe }: Program, shared: boolean): string {
  let key = `${shared} ${probe}`;
  for (const { dtype, spacing } of inputs) key += ` ${dtype} ${spacing}`;
  for (const { operation, operands, dtype, single } of steps)
    key += ` ${operation.name}(${operands}) ${dtype} ${single}`;
  for (const { value, dtype } of outputs) key += ` ${value} ${dtype}`;
  return key;
}

function compile(program: Program, machine: Machine): Compiled {
  const code = generate(program);
  const fits = code.vectors <= MOST_VECTORS;
  return {
    module: fits ? machine.compile(moduleOf(code, machine.shared)) : undefined,
    loops: new WeakMap(),
  };
}

/** The loop for a program, or `undefined` where it is too large or compiling is not allowed. */
export function loopOf(program: Program, machine: Machine): Loop | undefined {
  const key = keyOf(program, machine.shared);
  const entry = compiled.get(key) ?? compile(program, machine);
  compiled.delete(key);
  compiled.set(key, entry);
  if (compiled.size > MOST_KEPT) compiled.delete(compiled.keys().next().value as string);
  const { module, loops } = entry;
  const loop = loops.get(machine) ?? (module && machine.instantiate<{ run: Loop }>(module)?.run);
  if (loop) loops.set(machine, loop);
  return loop;
}
