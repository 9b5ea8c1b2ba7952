// @binaries first: floats skips
// @binaries last: floats skips BACKWARD=true
// Fields: position, value. See kernels/folds/end.ts.

import { put } from '../state';
import { BACKWARD, SKIP } from '../variant';
import { element, SIZE } from '../vector';

function find(data: usize, lanes: usize, n: i32, laneStep: usize, step: usize, state: usize): void {
  for (let lane: usize = 0; lane < lanes; lane++, data += laneStep) {
    let i = BACKWARD ? n - 1 : 0;
    while (SKIP && <u32>i < <u32>n && isNaN(element(data + i * step))) i += BACKWARD ? -1 : 1;
    const found = <u32>i < <u32>n;
    put(state, 0, lane, found ? <f64>i : -1);
    put(state, 1, lane, found ? <f64>element(data + i * step) : NaN);
  }
}

export function along(data: usize, lanes: usize, n: i32, step: usize, state: usize): void {
  find(data, lanes, n, step, SIZE, state);
}

export function across(data: usize, lanes: usize, n: i32, step: usize, state: usize): void {
  find(data, lanes, n, SIZE, step, state);
}
