import { readFileSync } from 'node:fs';
import { tableFromIPC } from 'apache-arrow';
import {
  argmax,
  argmin,
  count,
  divide,
  floor,
  greaterEqual,
  groupBy,
  groups,
  lazy,
  mean,
  median,
  stdev,
  subtract,
  summarize,
} from 'ndreduce';

const cell = (value, digits = 0) => value.toFixed(digits).padStart(9);

/** How far each day's high is from the mean of its month, over all the years. */
function showAnomalies(days) {
  const highs = days.map((day) => day.temp_max);
  const months = groups(days.map((day) => day.date.getUTCMonth()));
  const anomalies = subtract(highs, months.spread(groupBy(mean, highs, months).values));

  const years = days.map((day) => day.date.getUTCFullYear());
  const ops = { shift: mean, warmest: argmax, coldest: argmin };
  const { keys, values } = groupBy(ops, anomalies, years, { absolute: true });
  const showDay = (i) =>
    `${days[i].date.toISOString().slice(5, 10)}${anomalies.get(i).toFixed(1).padStart(7)}`;
  console.log("\nSeattle's highs, less the mean of their month (°C)\n");
  console.log('  year     mean    warmest day     coldest day');
  for (const [i, year] of keys.entries()) {
    const extremes = [values.warmest, values.coldest].map((positions) => showDay(positions.get(i)));
    console.log(`  ${year}${cell(values.shift.get(i), 2)}    ${extremes.join('    ')}`);
  }
}

/** The columns are read where Arrow has them, and the lazy labels go straight to codes. */
function showFlights() {
  const file = new URL('../data/flights-200k.arrow', import.meta.resolve('vega-datasets'));
  const table = tableFromIPC(readFileSync(file));
  const [delay, distance, time] = ['delay', 'distance', 'time'].map((name) => table.getChild(name));
  const kinds = groups(
    { quarter: floor(divide(lazy(time), 6)), isLong: greaterEqual(lazy(distance), 1000) },
    { sort: true },
  );
  const ops = { flights: count, mean, stdev, median };
  const { keys, values } = groupBy(ops, delay, kinds);
  const showRow = (name, results, ...index) => {
    const cells = Object.entries(results).map(([op, result]) =>
      cell(result.get(...index), op === 'flights' ? 0 : 1),
    );
    console.log(`  ${name.padEnd(26)}${cells.join('')}`);
  };
  console.log('\nDelays of flights in minutes, by time of day and distance\n');
  console.log(
    `  ${''.padEnd(26)}${Object.keys(ops)
      .map((name) => name.padStart(9))
      .join('')}`,
  );
  for (const [i, { quarter, isLong }] of keys.entries()) {
    const hours = `${6 * quarter}–${6 * quarter + 6} h`.padEnd(9);
    showRow(`${hours}${isLong ? 'from' : 'under'} 1000 miles`, values, i);
  }
  showRow('all', summarize(ops, delay));
}

/** `days` are those of `loadSeattle`. */
export function showGroups(days) {
  showAnomalies(days);
  showFlights();
}
