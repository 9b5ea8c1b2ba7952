// What every kernel of a window or a scan is given. A vector holds two lanes, and steps of any size
// are allowed, so one loop serves rows and columns alike.

/** Some lanes, and a stretch of their results. kernels/windows/tile.ts writes these fields, in this order. */
@unmanaged
export class Tile {
  /** An address, the bytes between the positions of a lane, and the bytes between lanes. */
  values: usize = 0;
  step: usize = 0;
  laneStep: usize = 0;
  /** The same for the second input, and for the results. */
  others: usize = 0;
  otherStep: usize = 0;
  otherLaneStep: usize = 0;
  results: usize = 0;
  resultStep: usize = 0;
  resultLaneStep: usize = 0;

  lanes: isize = 0;
  /** How many results each lane gives, and from how many values. */
  count: usize = 0;
  length: usize = 0;
  /** How many positions of the first window lie before the start of the lane. */
  padding: usize = 0;
  /** 1 if the lanes go on from the last tile, whose states a scan has left in `work`. */
  resumes: i32 = 0;

  window: usize = 0;
  minCount: i32 = 0;
  skipNaN: i32 = 0;
  work: usize = 0;
}

/** Stores the two halves of a vector `apart` bytes from each other. */
export function storeHalves(at: usize, apart: usize, values: v128): void {
  v128.store64_lane(at, values, 0);
  v128.store64_lane(at + apart, values, 1);
}

/** Adds a run to the base of a sum, which is at `at`. Returns what rounding left out, to start the next run. */
export function carry(at: usize, run: v128): v128 {
  const base = v128.load(at);
  const sum = f64x2.add(base, run);
  v128.store(at, sum);
  const absorbed = f64x2.sub(sum, base);
  return f64x2.add(f64x2.sub(base, f64x2.sub(sum, absorbed)), f64x2.sub(run, absorbed));
}
