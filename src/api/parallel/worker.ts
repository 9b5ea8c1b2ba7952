import type { View } from '../../core/copy.js';
import type { TypedArray } from '../../core/dtypes.js';
import type { Leaf } from '../../core/lazy/expression.js';
import { settings } from '../../core/settings.js';
import type { Columns } from '../../dispatch/pieces/merger.js';
import { type PortableReduction, readReduction } from '../../dispatch/pieces/portable/reduction.js';
import { type PortableValue, readValue } from '../../dispatch/pieces/portable/value.js';
import { callThrough, statesOn } from '../../dispatch/pieces/region.js';
import type { Split } from '../../dispatch/pieces/split.js';
import { resolveCall } from '../../dispatch/reduce/call.js';
import { definitionOf } from '../../dispatch/reduce/define.js';
import { run } from '../../dispatch/reduce/run.js';
import { builtInNamed } from '../pieces/mergeables.js';
import { isShared, weigh } from './share.js';

const CALLER = 'pool.reduce';

/** Some regions of a call. */
export interface Task extends Split {
  readonly op: PortableReduction;
  /** What the reduction is called with. */
  readonly values: readonly PortableValue<Leaf>[];
  readonly simd: boolean;
  readonly native: boolean;
  /** How many bytes of shared memory the calling thread has sent out so far. */
  readonly sentBytes: number;
}

let weighedBytes = 0;

/** Only new memory is weighed, or each call on one shared array would bring on a collection. */
function weighOnce(leaf: Leaf, sentBytes: number): Leaf {
  if (isShared(leaf) && sentBytes > weighedBytes) {
    weigh((leaf.data as TypedArray).buffer, sentBytes - weighedBytes);
    weighedBytes = sentBytes;
  }
  return leaf;
}

/** The states of each region where they are to be merged, and else its results. */
export default function runTask(task: Task): (Columns | View)[] {
  // The pool's workers already fill the cores.
  Object.assign(settings, { simd: task.simd, native: task.native, threads: 1 });
  const op = readReduction(CALLER, task.op, (name) => builtInNamed(name) as object);
  const definition = definitionOf(CALLER, op);
  const given = task.values.map((value) =>
    readValue(CALLER, value, (leaf) => weighOnce(leaf as Leaf, task.sentBytes)),
  );
  const call = resolveCall(definition, given, false);
  return task.regions.map((region) => {
    const own = callThrough(call, region);
    return task.merged ? statesOn(call, region, own) : run(own);
  });
}
