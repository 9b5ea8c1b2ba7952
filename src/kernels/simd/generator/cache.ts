/** Compiles programs, and keeps the latest. */
import type { Workspace } from '../loader.js';
import { generate, type Program } from './generate.js';
import { moduleOf } from './module.js';

/** Evaluates `rows` runs of `n` elements, and says whether the probe was true for any. */
export type Loop = (parameters: number, rows: number, n: number) => number;

const MOST_KEPT = 256;
/** A larger loop would take longer to compile than JavaScript takes to do the work. */
const MOST_INPUTS = 512;
const MOST_BYTES = 128 * 1024;

interface Compiled {
  readonly module: WebAssembly.Module | undefined;
  readonly loops: WeakMap<Workspace, Loop>;
}

/** By structure, the least recently used first. */
const compiled = new Map<string, Compiled>();

function keyOf({ inputs, steps, outputs, totals, probe }: Program, shared: boolean): string {
  let key = `${shared} ${totals} ${probe}`;
  for (const { dtype, spacing } of inputs) key += ` ${dtype} ${spacing}`;
  for (const { operation, operands, dtype, single } of steps)
    key += ` ${operation.name}(${operands}) ${dtype} ${single}`;
  for (const { value, dtype } of outputs) key += ` ${value} ${dtype}`;
  return key;
}

function compile(program: Program, workspace: Workspace): Compiled {
  const hasVectors = program.steps.every(({ operation }) => operation.vector);
  const code = hasVectors && program.inputs.length <= MOST_INPUTS && generate(program);
  const fits = code && code.body.length <= MOST_BYTES;
  return {
    module: fits ? workspace.compile(moduleOf(code, workspace.shared)) : undefined,
    loops: new WeakMap(),
  };
}

/** The loop for a program, or `undefined` where it is too large or compiling is not allowed. */
export function loopOf(program: Program, workspace: Workspace): Loop | undefined {
  const key = keyOf(program, workspace.shared);
  const entry = compiled.get(key) ?? compile(program, workspace);
  compiled.delete(key);
  compiled.set(key, entry);
  if (compiled.size > MOST_KEPT) compiled.delete(compiled.keys().next().value as string);
  const { module, loops } = entry;
  const loop =
    loops.get(workspace) ?? (module && workspace.instantiate<{ run: Loop }>(module)?.run);
  if (loop) loops.set(workspace, loop);
  return loop;
}
