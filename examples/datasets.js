import { readFileSync } from 'node:fs';
import { autoType, csvParse } from 'd3-dsv';
import { array } from 'ndreduce';

const read = (name) =>
  readFileSync(new URL(`../data/${name}`, import.meta.resolve('vega-datasets')), 'utf8');

/** A year's precipitation in millimetres on a one-degree grid, north to south and west to east. */
export function loadPrecipitation() {
  const { width, height, translate, values } = JSON.parse(read('annual-precip.json'));
  const [west, north] = translate;
  return {
    grid: array(values, { shape: [height, width] }),
    latitudeOf: (row) => north - row,
    longitudeOf: (column) => west + column,
  };
}

/** Seattle's daily weather from 2012 to 2015, one object a day. */
export function loadSeattle() {
  return csvParse(read('seattle-weather.csv'), autoType);
}
