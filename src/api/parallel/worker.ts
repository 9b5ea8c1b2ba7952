import type { View } from '../../core/copy.js';
import { storage, type TypedArray } from '../../core/dtypes.js';
import { type Leaf, leafOf } from '../../core/lazy/expression.js';
import type { WasmMemory } from '../../core/memory.js';
import { settings } from '../../core/settings.js';
import type { Columns } from '../../dispatch/pieces/merger.js';
import { type PortableReduction, readReduction } from '../../dispatch/pieces/portable/reduction.js';
import { type PortableValue, readValue } from '../../dispatch/pieces/portable/value.js';
import { callThrough, statesOn } from '../../dispatch/pieces/region.js';
import type { Split } from '../../dispatch/pieces/split.js';
import { resolveCall } from '../../dispatch/reduce/call.js';
import { engineOf } from '../../dispatch/reduce/define.js';
import { run } from '../../dispatch/reduce/run.js';
import { builtInNamed } from '../pieces/built-ins.js';
import type { SentLeaf } from './send.js';
import { isShared, takeSlot } from './share.js';
import { weigh } from './weight.js';

const CALLER = 'pool.reduce';

/** Some regions of a call. */
export interface Task extends Split {
  readonly op: PortableReduction;
  /** What the reduction is called with. */
  readonly values: readonly PortableValue<SentLeaf>[];
  readonly simd: boolean;
  readonly native: boolean;
  /** How many bytes of shared memory the calling thread has sent out so far. */
  readonly sentBytes: number;
}

let weighedBytes = 0;

/** The arrays of a task, each seen through its memory, in which this thread has scratch until `release`. */
class Arrays {
  readonly #releases = new Map<WasmMemory, () => void>();
  readonly #views = new Map<unknown, TypedArray>();
  /** One of the shared buffers. */
  shared: ArrayBufferLike | undefined;

  receive({ wasmMemory, ...leaf }: SentLeaf): Leaf {
    if (!isShared(leaf)) return leaf;
    const { buffer, byteOffset, length } = leaf.data as TypedArray;
    this.shared ??= wasmMemory?.memory.buffer ?? buffer;
    if (!wasmMemory) return leaf;
    if (!this.#releases.has(wasmMemory)) this.#releases.set(wasmMemory, takeSlot(wasmMemory));
    const data =
      this.#views.get(leaf.data) ??
      new storage[leaf.dtype as 'int8'](wasmMemory.memory.buffer, byteOffset, length);
    this.#views.set(leaf.data, data);
    return leafOf({ ...leaf, data });
  }

  release(): void {
    for (const release of this.#releases.values()) release();
  }
}

/** The states of each region where they are to be merged, and else its results. */
export default function runTask(task: Task): (Columns | View)[] {
  // The pool's workers already fill the cores.
  Object.assign(settings, { simd: task.simd, native: task.native, threads: 1 });
  const op = readReduction(CALLER, task.op, (name) => builtInNamed(name) as object);
  const engine = engineOf(CALLER, op);
  const arrays = new Arrays();
  try {
    const given = task.values.map((value) =>
      readValue(CALLER, value, (leaf) => arrays.receive(leaf as SentLeaf)),
    );
    // Only new memory is weighed, or each call on one shared array would bring on a collection.
    if (arrays.shared) weigh(arrays.shared, task.sentBytes - weighedBytes);
    weighedBytes = task.sentBytes;
    const call = resolveCall(engine.definition, engine.checks, given, false);
    return task.regions.map((region) => {
      const own = callThrough(call, region);
      return task.merged ? statesOn(engine, call, region, own) : run(own, engine.pick(call.dtype));
    });
  } finally {
    arrays.release();
  }
}
