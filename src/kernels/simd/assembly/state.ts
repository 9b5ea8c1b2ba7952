// States are columns of float64, one entry a lane, laid out as in ../scratch.ts. The columns past
// a kernel's fields are its working space.

export const COLUMN: usize = (4096 + 24) * 8;

/** 2^-64, the scale of a sum's `scaled` field. */
export const SHRINK: f64 = 1.0 / 4294967296.0 / 4294967296.0;

export function get(state: usize, field: usize, lane: usize): f64 {
  return load<f64>(state + field * COLUMN + lane * 8);
}

export function put(state: usize, field: usize, lane: usize, value: f64): void {
  store<f64>(state + field * COLUMN + lane * 8, value);
}
