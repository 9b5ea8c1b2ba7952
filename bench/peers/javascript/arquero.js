import { op, table } from 'arquero';
import { GROUPED_JOBS, versionOf } from './support.js';

export const version = versionOf('arquero');

export function select({ name }) {
  if (!GROUPED_JOBS[name]) return undefined;
  const [statistic, ...keys] = GROUPED_JOBS[name];
  return (columns) => () =>
    table(columns)
      .groupby(keys)
      .rollup({ result: op[statistic]('x') });
}

export const read = (groups) => Array.from(groups.array('result'), (value) => value ?? Number.NaN);
