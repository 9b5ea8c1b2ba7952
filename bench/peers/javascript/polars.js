import pl from 'nodejs-polars';
import { GROUPED_JOBS, versionOf } from './support.js';

export const version = `${versionOf('nodejs-polars')} (nodejs-polars)`;

const METHODS = { mean: 'mean', stdev: 'std', median: 'median' };

/** Polars copies the columns into memory of its own, which is part of the job. */
export function select({ name }) {
  if (!GROUPED_JOBS[name]) return undefined;
  const [statistic, ...keys] = GROUPED_JOBS[name];
  return (columns) => () =>
    pl
      .DataFrame(Object.entries(columns).map(([title, values]) => pl.Series(title, values)))
      .groupBy(keys)
      .agg(pl.col('x')[METHODS[statistic]]());
}

export const read = (groups) =>
  groups
    .getColumn('x')
    .toArray()
    .map((value) => value ?? Number.NaN);
