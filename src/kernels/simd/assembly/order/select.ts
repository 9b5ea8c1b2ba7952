// @binaries select: float64
// The inner loops of the order statistics, on float64.
export { placeRanks } from './buckets';
export { selectRanks } from './partition';
export { countBelow, countWithin, hasNaN, sift, sumWithin } from './sieve';
