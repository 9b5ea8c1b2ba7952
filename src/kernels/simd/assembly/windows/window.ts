// @binaries movingSum: float64
// @binaries movingMin: float64 STATISTIC=1
// @binaries movingMax: float64 STATISTIC=1 MAX=true
// @binaries movingSpread: float64 STATISTIC=2
// @binaries movingCovariance: float64 STATISTIC=3
// Windows of two or more values, by the two blocks of kernels/windows/slider.ts. Here a block is one
// shorter than the window, so that every window has a part in each of two blocks.
import { STATISTIC } from '../variant';
import { slideAny } from './any-windows';
import { slideSmall, WIDEST_SMALL } from './small-windows';
import { COVARIANCE } from './statistic';
import { Tile } from './tile';
import { slideWhole, slideWithGaps } from './whole-windows';

/** Makes two lanes of one: the two halves of its results if all the windows are whole, else itself twice. */
function splitLane(tile: Tile, areWhole: bool): void {
  const shift = areWhole ? tile.count >> 1 : 0;
  tile.laneStep = shift * tile.step;
  tile.otherLaneStep = shift * tile.otherStep;
  tile.resultLaneStep = shift * tile.resultStep;
  tile.count -= shift;
  tile.length -= shift;
}

/**
 * Returns false if the slider has to do the tile instead. `finishes` asks for the mean of a sum, the
 * root of a variance, or the correlation of a covariance.
 */
export function run(tile: Tile, finishes: bool, correction: f64): bool {
  const areWhole = tile.length === tile.count + tile.window - 1;
  const areEnough = <f64>tile.window > correction && <i32>tile.window >= tile.minCount;
  const isSmall = tile.window <= WIDEST_SMALL;
  for (; tile.lanes > 0; tile.lanes -= 2) {
    if (tile.lanes === 1) splitLane(tile, areWhole);
    // Each kernel is slower than the one before, and takes more.
    let isDone = false;
    if (STATISTIC !== COVARIANCE && areWhole) {
      if (areEnough && isSmall) isDone = inline.always(slideSmall(tile, finishes, correction));
      else if (areEnough) isDone = slideWhole(tile, finishes, correction);
      if (!isDone && tile.skipNaN) isDone = slideWithGaps(tile, finishes, correction);
    }
    if (!isDone && !slideAny(tile, finishes, correction)) return false;
    tile.values += 2 * tile.laneStep;
    tile.others += 2 * tile.otherLaneStep;
    tile.results += 2 * tile.resultLaneStep;
  }
  return true;
}
