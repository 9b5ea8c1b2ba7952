/** The plans of the calls that order or count whole lanes. */

import type { Expression } from '../../core/lazy/expression.js';
import type { QuantileMethod } from '../order/quantile.js';
import { STATISTICS, type Statistic } from '../order/statistics.js';
import { hashSeed } from '../seed.js';
import { ORDER } from './binaries.js';
import { type Output, type Reading, runPlan } from './plans.js';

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
  /** So many kept axes start the walk. */
  readonly keptCount: number;
  readonly type: OrderedType;
  readonly value: Expression;
  readonly valid: Expression | undefined;
  readonly weight: Expression | undefined;
  /** How many results a lane has in each output, and how far apart they are. */
  readonly count: number;
  readonly step: number;
}

/** False if the engine declines. */
export function runLanePlan(
  lanes: LanePlan,
  query: LaneQuery,
  outputs: readonly Output[],
): boolean {
  return runPlan(lanes.reading, { name: query.kind, modules: [ORDER] }, (plan) => {
    plan.number(lanes.keptCount);
    plan.name(lanes.type);
    plan.node(lanes.value);
    plan.optionalNode(lanes.valid);
    plan.optionalNode(lanes.weight);
    plan.number(lanes.count);
    plan.number(lanes.step);
    plan.number(outputs.length);
    for (const output of outputs) plan.output(output);
    if (query.kind === 'countValues') {
      plan.flag(query.givesMode);
      plan.number(hashSeed());
    } else if (query.kind === 'selectTop') plan.flag(query.largest);
    else {
      plan.number(STATISTICS.indexOf(query.statistic));
      plan.name(query.method);
      plan.flag(query.isPerLane);
      plan.buffer(query.parameters);
    }
  });
}
