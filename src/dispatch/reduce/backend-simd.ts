import { holdsNumbers, type NumberArray, sizeOf } from '../../core/dtypes.js';
import { homes } from '../../core/memory.js';
import type { Fold } from '../../kernels/folds/fold.js';
import { blankBinaries } from '../../kernels/simd/compiled/binaries.js';
import { type FoldExports, machineOf } from '../../kernels/simd/loader.js';
import * as scratch from '../../kernels/simd/scratch.js';
import type { Source } from '../read/source.js';
import { stageOf } from '../read/stage.js';
import type { Backend } from './backend.js';
import { jsBackend } from './backend-js.js';
import { DATA, MASK } from './operands.js';
import type { Plan } from './plan.js';
import type { Workspace } from './workspace.js';

/** Fewer elements than this do not repay the way into WebAssembly. */
export const LEAST_FOR_SIMD = 128;

/** A block of this size stays in the second-level cache, once it has been copied or read. */
const CACHED_BYTES = 256 * 1024;

/** The last load of a kernel may reach one such step past the block. */
const WIDEST_SPACED = 16;

interface BlankExports {
  blank(values: number, mask: number, n: number): number;
}

/**
 * Runs a fold's SIMD kernels, or is `undefined` where it has none or WebAssembly is not to be had.
 * A block that is strided, masked or of a dtype without a kernel is converted to float64 first.
 */
export function simdBackend(
  fold: Fold,
  source: Source,
  plan: Plan,
  workspace: Workspace,
): Backend | undefined {
  const { dtype, mask, skipNaN } = source;
  if (!fold.simd || !holdsNumbers(dtype)) return undefined;
  const data = source.data as NumberArray;
  const home = mask ? undefined : homes.get(data.buffer);
  const machine = machineOf(home);
  if (!machine) return undefined;
  const { across } = plan;
  const { state, scratch: base } = machine;
  const inner = (across ? plan.lanes : plan.run).strides;
  const stride = inner[DATA];
  const spaced = dtype === 'float64' && !skipNaN && stride > 1 && stride <= WIDEST_SPACED;
  const native = !mask && (spaced ? fold.simd.spaced : stride === 1 && fold.simd[dtype]);
  const binaries = native || (fold.simd.float64 as string[]);
  const kernels = machine.load<FoldExports>(binaries.at(skipNaN || mask ? -1 : 0) as string);
  const to = native ? 0 : base + scratch.CONVERTED;
  const values = stageOf(machine, dtype, data, stride, to);
  const masks = mask && stageOf(machine, 'uint8', mask, inner[MASK], base + scratch.MASK);
  const blank = masks && machine.load<BlankExports>(blankBinaries.float64[0])?.blank;
  if (!kernels || !values || (mask && !blank)) return undefined;

  const cached = !across && (!home || fold.rereads);
  const bytes = cached ? CACHED_BYTES : across && home ? Infinity : scratch.MOST_COPIED;
  const capacity = native ? Math.floor(bytes / sizeOf(dtype) / stride) : scratch.MOST_CONVERTED;
  const mostRows = (native && sizeOf(dtype) < 4 && fold.narrowRows) || scratch.MOST_ROWS;
  return {
    simd: true,
    staging: native ? (home ? 'none' : 'copy') : 'convert',
    capacity,
    longest: across ? mostRows : capacity,
    state,
    run(lanes, n, at, strides, firstLane) {
      const rows = across ? n : lanes;
      const length = across ? lanes : n;
      const outer = across ? strides : plan.lanes.strides;
      const [first, step] = values(at[DATA], rows, outer[DATA], length);
      masks?.(at[MASK], rows, outer[MASK], length);
      // Masked elements become NaN and are skipped, which will not do beside a NaN that counts.
      if (blank?.(to, base + scratch.MASK, lanes * n) && !skipNaN && !fold.aim) {
        jsBackend(fold, source, plan, workspace, state).run(lanes, n, at, strides, firstLane);
      } else {
        (across ? kernels.across : kernels.along)(first, lanes, n, step, base, 8 * stride);
      }
    },
  };
}
