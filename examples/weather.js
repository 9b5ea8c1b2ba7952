import ndarray from 'ndarray';
import ops from 'ndarray-ops';
import {
  argmax,
  array,
  defineReduction,
  environment,
  greater,
  groupBy,
  lazy,
  less,
  max,
  mean,
  min,
  movingMean,
  stdev,
  sum,
} from 'ndreduce';
import { benchmark } from 'ndreduce/bench';
import { loadPrecipitation, loadSeattle } from './datasets.js';
import { showGroups } from './groups.js';

const column = (value, width, digits = 0) => value.toFixed(digits).padStart(width);
const latitude = (degrees) => `${Math.abs(degrees)}°${degrees < 0 ? 'S' : 'N'}`;
const longitude = (degrees) => `${Math.abs(degrees)}°${degrees < 0 ? 'W' : 'E'}`;

const countAbove = defineReduction({
  name: 'countAbove',
  args: ['threshold'],
  output: 'int32',
  formula: (x, threshold) => sum(greater(x, threshold)),
});

function showPrecipitation() {
  const { grid, latitudeOf, longitudeOf } = loadPrecipitation();
  const [height, width] = grid.shape;
  console.log(`World precipitation in mm a year, on a ${height} × ${width} grid\n`);

  const bands = grid.reshape([-1, 12, width]);
  const means = mean(bands, { dims: [1, 2] });
  const spreads = stdev(bands, { dims: [1, 2] });
  const soaked = countAbove(bands, 3000, { dims: [1, 2] });
  console.log('  latitude        mean  stdev  cells over 3000 mm');
  for (let band = 0; band < means.length; band++) {
    const range = `${latitude(latitudeOf(12 * band))} to ${latitude(latitudeOf(12 * band + 12))}`;
    const figures =
      column(means.get(band), 6) + column(spreads.get(band), 7) + column(soaked.get(band), 6);
    console.log(`  ${range.padEnd(14)}${figures}  ${'▇'.repeat(means.get(band) / 80)}`);
  }

  const wettest = argmax(grid).get();
  const place = `${latitude(latitudeOf(Math.floor(wettest / width)))} ${longitude(longitudeOf(wettest % width))}`;
  console.log(`\n  Wettest cell: ${max(grid).get()} mm, at ${place}`);

  // The mask is never stored: it is computed in the loop that adds the cells up.
  const isArid = less(lazy(grid), 250);
  const [share, rain] = [mean(isArid), mean(grid, { where: isArid })].map((result) => result.get());
  console.log(
    `  Under 250 mm: ${(100 * share).toFixed(0)}% of the cells, with ${rain.toFixed(0)} mm on average\n`,
  );
  for (const [name, { kernel, backend }] of [
    ['mean', mean.explain(bands, { dims: [1, 2] })],
    ['masked mean', mean.explain(grid, { where: isArid })],
    ['argmax', argmax.explain(grid)],
    ['countAbove', countAbove.explain(bands, 3000, { dims: [1, 2] })],
  ]) {
    console.log(`  ${name.padEnd(12)} ran the ${kernel} kernel, backend ${backend}`);
  }
}

function showSeattle(days) {
  const fields = ['precipitation', 'temp_max', 'temp_min', 'wind'];
  const table = array(days.map((day) => fields.map((field) => day[field])));
  const statistics = [mean, stdev, min, max].map((op) => op(table, { dim: 0 }));
  console.log(`\nSeattle, ${days.length} days from 2012 to 2015 (mm, °C, m/s)\n`);
  console.log('                   mean  stdev    min    max');
  for (const [i, field] of fields.entries()) {
    console.log(
      `  ${field.padEnd(14)}${statistics.map((values) => column(values.get(i), 7, 1)).join('')}`,
    );
  }
}

function showSeasons(days) {
  const highs = array(days.map((day) => day.temp_max));
  const smooth = movingMean(highs, 30);
  const warmest = argmax(smooth).get();
  const [from, to] = [warmest, warmest + 29].map((i) => days[i].date.toISOString().slice(0, 10));
  console.log(
    `\n  Warmest 30-day moving mean: ${smooth.get(warmest).toFixed(1)} °C, ${from} to ${to}\n`,
  );

  const monthName = new Intl.DateTimeFormat('en', { month: 'short', timeZone: 'UTC' });
  const months = days.map((day) => monthName.format(day.date));
  const { keys, values } = groupBy(
    mean,
    days.map((day) => [day.temp_max, day.precipitation]),
    months,
  );
  console.log(`  by month   ${keys.map((month) => month.padStart(5)).join('')}`);
  for (const [i, label] of ['high, °C', 'mm a day'].entries()) {
    const cells = values
      .slice(null, i)
      .toArray()
      .map((value) => column(value, 5, 1));
    console.log(`  ${label.padEnd(11)}${cells.join('')}`);
  }
}

function showEngine() {
  const { engine, isa = 'none', threads, reason } = environment();
  console.log(`Engine: ${engine}. Instruction set: ${isa}. Threads: ${threads}.`);
  if (reason) console.log(reason);
}

async function showSpeed() {
  const rows = {};
  for (const [op, baseline] of [
    [sum, ops.sum],
    [max, ops.sup],
  ]) {
    const against = { 'ndarray-ops': (x) => baseline(ndarray(x.data)) };
    const measured = await benchmark(op, { dtypes: ['float64', 'float32'], against, time: 150 });
    for (const { shape, dtype, ...row } of measured) rows[`${op.name} of ${dtype}`] = row;
  }
  console.log('\nA million elements, beside ndarray-ops\n');
  console.table(rows);
}

showEngine();
showPrecipitation();
const days = loadSeattle();
showSeattle(days);
showSeasons(days);
showGroups(days);
await showSpeed();
