// @binaries runningSum: float64 skips
// @binaries runningMin: float64 skips STATISTIC=1
// @binaries runningMax: float64 skips STATISTIC=1 MAX=true
// @binaries runningProduct: float64 skips STATISTIC=2
// @binaries decayingMean: float64 skips STATISTIC=3
// @binaries decayingSpread: float64 skips STATISTIC=4
// The twins of the sliders in kernels/windows/scan.ts and decaying.ts. Each `advance…` takes two lanes on
// by `n` positions, and returns all ones for a lane that has met what only the slider can do.
import { SKIP, STATISTIC } from '../variant';
import { halves, present, total, zero } from '../vector';
import { advanceDecaying } from './decaying';
import { EXTREME, extreme, none, SUM } from './statistic';
import { carry, storeHalves, Tile } from './tile';

/** The statistics after this one have exponential weights. */
const PRODUCT = 2;

/** The bytes of the state of two lanes. */
const STATE: usize = STATISTIC > PRODUCT ? 96 : 32;
/** A step waits for the one before. So many lanes take turns at short runs, which the processor overlaps. */
const SHORT_RUN: usize = 8;
const LONG_RUN: usize = 256;
/** 2^969. */
const HUGE: f64 = 4.9896007738368e291;

function upper(values: v128): v128 {
  return v128.shuffle<f64>(values, values, 1, 1);
}

/** The first of two neighbours, and the sum of both. */
function prefixes(at: usize): v128 {
  const values = v128.and(v128.load(at), present(v128.load(at)));
  return f64x2.add(values, v128.shuffle<f64>(zero(), values, 0, 2));
}

/**
 * A long run of one packed lane. Four values are added to each other first, which could overflow where
 * the sum does not. So it returns false, with the state as it was, if a sum is not finite.
 */
function sumByFours(data: usize, out: usize, state: usize): bool {
  const base = v128.load(state);
  const end = data + LONG_RUN * 8;
  let run = v128.load(state, 16);
  let probe = zero();
  do {
    const first = prefixes(data);
    const second = f64x2.add(upper(first), prefixes(data + 16));
    const early = f64x2.add(run, first);
    const late = f64x2.add(run, second);
    v128.store(out, f64x2.add(base, early));
    v128.store(out, f64x2.add(base, late), 16);
    probe = v128.or(probe, f64x2.mul(f64x2.mul(zero(), early), late));
    run = f64x2.add(run, upper(second));
    data += 32;
    out += 32;
  } while (data < end);
  if (!isFinite(total(probe))) return false;
  v128.store(state, carry(state, run), 16);
  return true;
}

/** The state is the base, and the start of the next run. */
function advanceSum(
  data: usize,
  step: usize,
  apart: usize,
  out: usize,
  outStep: usize,
  outApart: usize,
  state: usize,
  n: usize,
): v128 {
  const isPacked = apart === 0 && outApart === 0 && step === 8 && outStep === 8;
  if (!(n === LONG_RUN && isPacked && sumByFours(data, out, state))) {
    const base = v128.load(state);
    let sum = v128.load(state, 16);
    do {
      const values = halves(data, apart);
      sum = f64x2.add(sum, v128.and(values, present(values)));
      storeHalves(out, outApart, f64x2.add(base, sum));
      data += step;
      out += outStep;
    } while (--n > 0);
    v128.store(state, carry(state, sum), 16);
  }
  return f64x2.ge(f64x2.abs(v128.load(state)), f64x2.splat(HUGE));
}

function advanceProduct(
  data: usize,
  step: usize,
  apart: usize,
  out: usize,
  outStep: usize,
  outApart: usize,
  state: usize,
  n: usize,
): v128 {
  const ones = f64x2.splat(1);
  const infinities = f64x2.splat(Infinity);
  let product = v128.load(state);
  let zeroMeetsInfinity = zero();
  do {
    const values = halves(data, apart);
    const isInfinite = f64x2.eq(f64x2.abs(product), infinities);
    zeroMeetsInfinity = v128.or(zeroMeetsInfinity, v128.and(isInfinite, f64x2.eq(values, zero())));
    product = f64x2.mul(product, SKIP ? v128.bitselect(values, ones, present(values)) : values);
    storeHalves(out, outApart, product);
    data += step;
    out += outStep;
  } while (--n > 0);
  v128.store(state, product);
  return zeroMeetsInfinity;
}

/** The state is the best value, and whether a NaN has been seen; or where NaN is skipped, a number. */
function advanceExtreme(
  data: usize,
  step: usize,
  apart: usize,
  out: usize,
  outStep: usize,
  outApart: usize,
  state: usize,
  n: usize,
): v128 {
  const worst = none();
  let best = v128.load(state);
  let seen = v128.load(state, 16);
  do {
    const values = halves(data, apart);
    seen = v128.or(seen, SKIP ? present(values) : f64x2.ne(values, values));
    best = extreme(best, SKIP ? v128.bitselect(values, worst, present(values)) : values);
    // A float with all its bits set is NaN.
    storeHalves(out, outApart, v128.or(best, SKIP ? v128.not(seen) : seen));
    data += step;
    out += outStep;
  } while (--n > 0);
  v128.store(state, best);
  v128.store(state, seen, 16);
  return zero();
}

/** Returns false if the slider has to do these lanes instead. The settings are those of decaying.ts. */
export function run(
  tile: Tile,
  decay: f64,
  fresh: f64,
  adjusts: bool,
  biased: bool,
  root: bool,
): bool {
  const lanes = <usize>tile.lanes;
  const count = tile.count;
  const step = tile.step;
  const outStep = tile.resultStep;
  const longest = lanes > 2 ? SHORT_RUN : LONG_RUN;
  let doubtful = zero();
  for (
    let lane: usize = 0, state = tile.work;
    !tile.resumes && lane < lanes;
    lane += 2, state += STATE
  ) {
    v128.store(state, STATISTIC === PRODUCT ? f64x2.splat(1) : none());
    for (let at: usize = 16; at < STATE; at += 16) v128.store(state + at, zero());
  }
  for (let done: usize = 0; done < count; done += longest) {
    const n = min(longest, count - done);
    let apart = tile.laneStep;
    let outApart = tile.resultLaneStep;
    let data = tile.values + done * step;
    let out = tile.results + done * outStep;
    for (let left = tile.lanes, state = tile.work; left > 0; left -= 2, state += STATE) {
      // A last lane fills both halves.
      if (left === 1) apart = outApart = 0;
      let doubts: v128;
      if (STATISTIC === SUM)
        doubts = inline.always(advanceSum(data, step, apart, out, outStep, outApart, state, n));
      else if (STATISTIC === PRODUCT)
        doubts = advanceProduct(data, step, apart, out, outStep, outApart, state, n);
      else if (STATISTIC === EXTREME)
        doubts = advanceExtreme(data, step, apart, out, outStep, outApart, state, n);
      else
        doubts = advanceDecaying(
          data,
          step,
          apart,
          out,
          outStep,
          outApart,
          state,
          n,
          f64x2.splat(decay),
          f64x2.splat(fresh),
          adjusts,
          biased,
          root,
        );
      doubtful = v128.or(doubtful, doubts);
      data += 2 * apart;
      out += 2 * outApart;
    }
  }
  return !v128.any_true(doubtful);
}
