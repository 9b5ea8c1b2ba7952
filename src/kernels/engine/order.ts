/** The plans of the calls that order or count whole lanes. */

import type { Expression } from '../../core/lazy/expression.js';
import type { QuantileMethod } from '../order/quantile.js';
import { STATISTICS, type Statistic } from '../order/statistics.js';
import { hashSeed } from '../seed.js';
import { ORDER } from './binaries.js';
import { type Item, type Output, type Reading, runPlan } from './plans.js';

/** What to find in each lane. `kind` is the name of the entry point. */
export type LaneQuery =
  | {
      readonly kind: 'selectRanks';
      readonly statistic: Statistic;
      readonly method: QuantileMethod;
      /** A `p` or a `discard` for each lane, or else for each of the results of any lane. */
      readonly parameters: Float64Array;
      readonly isPerLane: boolean;
    }
  | { readonly kind: 'countValues'; readonly givesMode: boolean }
  | { readonly kind: 'selectTop'; readonly largest: boolean };

/** What values are compared as. */
export type OrderedType = 'float32' | 'float64' | 'int64' | 'uint64';

/** What order/call.h reads. The index of the walk is the place of a lane's first result. */
export interface LanePlan {
  readonly reading: Reading;
  readonly type: OrderedType;
  readonly value: Expression;
  readonly valid: Expression | undefined;
  readonly weight: Expression | undefined;
  /** How many results a lane has in each output, and how far apart they are. */
  readonly count: number;
  readonly step: number;
}

function itemsOf(query: LaneQuery): Item[] {
  if (query.kind === 'countValues') return [query.givesMode, hashSeed()];
  if (query.kind === 'selectTop') return [query.largest];
  return [STATISTICS.indexOf(query.statistic), query.method, query.isPerLane, query.parameters];
}

/** False if the engine declines. */
export function runLanePlan(plan: LanePlan, query: LaneQuery, outputs: readonly Output[]): boolean {
  const { reading, type, value, valid, weight, count, step } = plan;
  const items = [type, value, valid, weight, count, step, ...itemsOf(query)];
  return runPlan(reading, { name: query.kind, modules: [ORDER] }, outputs, items);
}
