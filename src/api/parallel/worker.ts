import type { View } from '../../core/copy.js';
import type { TypedArray } from '../../core/dtypes.js';
import { settings, type WasmMemory } from '../../core/memory.js';
import { type Columns, mergerOf } from '../../dispatch/pieces/merger.js';
import { callOn, partOf, statesOn } from '../../dispatch/pieces/region.js';
import type { Split } from '../../dispatch/pieces/split.js';
import { resolveCall } from '../../dispatch/reduce/call.js';
import type { Engine } from '../../dispatch/reduce/define.js';
import { run } from '../../dispatch/reduce/run.js';
import { builtInNamed } from '../pieces/built-ins.js';
import { withSlot } from './share.js';
import { weigh } from './weight.js';

/** Some regions of a call. Arrays arrive as plain objects, which are taken like another library's. */
export interface Task extends Split {
  readonly name: string;
  readonly x: View;
  readonly rest: readonly unknown[];
  readonly wasmMemory: WasmMemory | undefined;
  readonly simd: boolean;
  /** How many bytes of shared memory the calling thread has sent out so far. */
  readonly sentBytes: number;
}

let weighedBytes = 0;

/** The states of each region where they are to be merged, and else its results. */
export default function runTask({
  name,
  x,
  rest,
  wasmMemory,
  simd,
  sentBytes,
  regions,
  merged,
}: Task): (Columns | View)[] {
  settings.simd = simd;
  // Only new memory is weighed, or each call on one shared array would bring on a collection.
  weigh(wasmMemory?.memory.buffer ?? (x.data as TypedArray).buffer, sentBytes - weighedBytes);
  weighedBytes = sentBytes;
  const engine = builtInNamed(name) as Engine;
  return withSlot(x, wasmMemory, (data) => {
    const call = resolveCall(engine.definition, engine.checks, [{ ...x, data }, ...rest], false);
    return regions.map((region) => {
      const part = partOf(call.x, call.x.shape, region);
      if (merged) return statesOn(call, mergerOf(engine, call), region, part);
      return run(callOn(call, region, part), engine.pick(call.dtype));
    });
  });
}
