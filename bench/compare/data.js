// Seeded inputs, and the files that carry inputs and answers between processes.
import { closeSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const TYPED_ARRAYS = { float64: Float64Array, float32: Float32Array, uint8: Uint8Array };

const NAN_SHARE = 0.1;

/** Floats are uniform in [0, 1) and bytes in [0, 255]. A longer array extends a shorter one. */
function generate({ dtype, length, skipNaN }) {
  const state = Int32Array.of(0x2545f491);
  const nextFraction = () => {
    state[0] ^= state[0] << 13;
    state[0] ^= state[0] >>> 17;
    state[0] ^= state[0] << 5;
    return (state[0] >>> 6) / 2 ** 26;
  };
  const values = new TYPED_ARRAYS[dtype](length);
  const scale = dtype === 'uint8' ? 256 : 1;
  for (let index = 0; index < length; index++) {
    const value = (nextFraction() + nextFraction() / 2 ** 26) * scale;
    values[index] = skipNaN && nextFraction() < NAN_SHARE ? Number.NaN : value;
  }
  return values;
}

/** Rows share their inputs, because making 10^7 values takes longer than most rows do. */
export function createInputs(folder) {
  const inputs = new Map();
  function inputFor(workload) {
    const key = workload.skipNaN ? `${workload.dtype}-with-nan` : workload.dtype;
    if ((inputs.get(key)?.values.length ?? 0) < workload.length) {
      inputs.set(key, { values: generate(workload), path: join(folder, key), written: false });
    }
    return inputs.get(key);
  }
  return {
    values: (workload) => inputFor(workload).values.subarray(0, workload.length),
    /** A file that begins with the same values. */
    file(workload) {
      const input = inputFor(workload);
      if (!input.written) writeFileSync(input.path, input.values);
      input.written = true;
      return input.path;
    },
  };
}

/** The first `length` values of a file, or all of them. */
export function readValues(path, dtype, length) {
  const TypedArray = TYPED_ARRAYS[dtype];
  const values = new TypedArray(length ?? statSync(path).size / TypedArray.BYTES_PER_ELEMENT);
  const file = openSync(path);
  const bytesRead = readSync(file, values);
  closeSync(file);
  if (bytesRead !== values.byteLength) throw new Error(`could not read all of ${path}`);
  return values;
}
