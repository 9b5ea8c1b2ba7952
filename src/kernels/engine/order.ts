/** The plans of the calls that order or count whole lanes. */
import type { Expression } from '../../core/lazy/expression.js';
import type { QuantileMethod } from '../order/quantile.js';
import { ORDER } from './binaries.js';
import type { PlanWriter } from './encode.js';
import { type Output, type Reading, runPlan } from './plans.js';

/** In the order of `Statistic` in order/statistics.h. */
const STATISTICS = [
  'quantiles',
  'midsummary',
  'trimmedMean',
  'blendedMean',
  'upperMidmean',
] as const;

export type FastStatistic = (typeof STATISTICS)[number];

/** What to find in each lane. `kind` is the name of the entry point. */
export type LaneJob =
  | {
      readonly kind: 'selectRanks' | 'selectByWeight';
      readonly statistic: FastStatistic;
      readonly method: QuantileMethod;
      /** A `p` or a `discard`: a list with one for each result of a lane, or a buffer with one for each lane. */
      readonly parameters: readonly number[] | Float64Array;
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
  readonly resultCount: number;
  readonly resultStride: number;
}

function writeJob(plan: PlanWriter, job: LaneJob): void {
  if (job.kind === 'countValues') plan.flag(job.givesMode);
  else if (job.kind === 'selectTop') plan.flag(job.largest);
  else {
    plan.number(STATISTICS.indexOf(job.statistic));
    plan.name(job.method);
    const { parameters } = job;
    plan.flag(parameters instanceof Float64Array);
    if (parameters instanceof Float64Array) plan.buffer(parameters);
    else plan.list(parameters);
  }
}

/** False if the engine declines, or runs out of memory: WebAssembly has less than the plain kernels. */
export function runLaneJob(lanes: LanePlan, job: LaneJob, outputs: readonly Output[]): boolean {
  try {
    return runPlan(lanes.reading, { name: job.kind, modules: [ORDER] }, (plan) => {
      plan.number(lanes.keptCount);
      plan.name(lanes.type);
      for (const node of [lanes.value, lanes.valid, lanes.weight]) plan.optionalNode(node);
      plan.number(lanes.resultCount);
      plan.number(lanes.resultStride);
      plan.number(outputs.length);
      for (const output of outputs) plan.output(output);
      writeJob(plan, job);
    });
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
}
