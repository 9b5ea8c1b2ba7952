/** Slides a plain kernel along one lane after another. */
import { cast } from '../../core/cast.js';
import type { View } from '../../core/copy.js';
import { writerOf } from '../../core/transfer.js';
import type { List, Samples, SeriesKernel } from '../../kernels/windows/slider.js';
import { readerOf } from '../read/reader.js';
import { moved, type Offsets, type Source } from '../read/source.js';
import type { SeriesCall } from './call.js';

/** How many positions are read at once. */
const AT_ONCE = 4096;

/** The operands of a place or a step are the arrays of the source, the result, and the lane's number. */
export interface Lanes {
  readonly call: SeriesCall;
  readonly source: Source;
  readonly result: View;
  /** The step to the next position of a lane. */
  readonly along: Offsets;
}

/** Reads the inputs of a call into samples, and writes their results to its result. */
interface Transfer {
  readonly samples: Samples<unknown>;
  readonly results: List<unknown>;
  /** Reads `n` positions, and marks those that take part. */
  read(n: number, start: Offsets): void;
  /** Writes `n` results from number `first` on, as a `Writer` does. */
  write(n: number, first: number, offset: number, stride: number): void;
}

function floatTransfer({ call, source, result, along }: Lanes, length: number): Transfer {
  const reader = readerOf(source, call.selection);
  const writer = writerOf(call.caller, result.dtype, result.data);
  const inputs = call.selection.values.map(() => new Float64Array(length));
  const [values, others = values] = inputs;
  const results = new Float64Array(length);
  const valid = new Uint8Array(length);
  const rest = inputs.slice(1);
  return {
    samples: { valid, values, others },
    results,
    read: (n, start) => reader.read(n, along, start, values, 0, valid, rest),
    write: (n, first, offset, stride) => writer(n, results, first, offset, stride),
  };
}

function bigintTransfer({ call, source, result, along }: Lanes, length: number): Transfer {
  const reader = readerOf(source, call.selection);
  const values: bigint[] = Array(length).fill(0n);
  const results: unknown[] = Array(length).fill(null);
  const valid = new Uint8Array(length);
  return {
    samples: { valid, values, others: values },
    results,
    read(n, start) {
      const place = [...start];
      for (let i = 0; i < n; i++) {
        valid[i] = +reader.isUnmasked(place);
        if (valid[i]) values[i] = BigInt(reader.element(place) as bigint);
        for (let operand = 0; operand < place.length; operand++) place[operand] += along[operand];
      }
    },
    write(n, first, offset, stride) {
      const data = result.data as unknown[];
      for (let i = 0; i < n; i++)
        data[offset + i * stride] = cast(call.caller, results[first + i], result.dtype);
    },
  };
}

/** Makes a function that writes the results of the lane that begins at `start`. */
export function laneSlider(lanes: Lanes, kernel: SeriesKernel<unknown>): (start: Offsets) => void {
  const { call, source, along } = lanes;
  const { caller, window, lead, count, laneLength } = call;
  const [RESULT, LANE] = [source.leaves.length, source.leaves.length + 1];
  const minCount = Math.max(call.minCount, kernel.fewest ?? 0);
  const slider = kernel.slider({ caller, window, minCount }, window);
  const transferOf = kernel.isExact ? bigintTransfer : floatTransfer;
  const { samples, results, read, write } = transferOf(lanes, Math.min(AT_ONCE, count + lead));

  return (start) => {
    slider.reset(start[LANE]);
    for (let from = 0; from < count + lead; from += AT_ONCE) {
      const n = Math.min(AT_ONCE, count + lead - from);
      samples.valid.fill(0);
      // A centered window reaches past the end of its lane, where no position takes part.
      if (from < laneLength) read(Math.min(n, laneLength - from), moved(start, along, from));
      slider.push(samples, n, results);
      const early = Math.max(0, lead - from);
      const offset = start[RESULT] + (from + early - lead) * along[RESULT];
      if (early < n) write(n - early, early, offset, along[RESULT]);
    }
  };
}
