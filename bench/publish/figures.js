// performance.json holds the last published run of each suite, by its name, as
// bench/harness/run.js describes a run. The page and the chart are drawn from that file alone.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, type } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { drawChart } from './chart.js';
import { fillPage } from './page.js';

export const DOCS = fileURLToPath(new URL('../../docs', import.meta.url));

const describeMachine = () =>
  `${cpus()[0]?.model.trim() ?? 'unknown processor'}, ${availableParallelism()} cores, ` +
  `${type()} ${arch()}, Node ${process.versions.node}`;

/** Four digits are more than a timing has. */
const rounded = (_, value) =>
  typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(4)) : value;

/** A line for each row, so that the file can be searched and its changes read. */
const serialize = (figures) =>
  `${JSON.stringify(figures, rounded)
    .replaceAll(',"problems":{}', '')
    .replace(/\{"family":|"\w+":\{"machine":/g, '\n$&')}\n`;

/** The text of each file, with `parts` in place of the figures that have their names. */
function render(folder, parts) {
  const path = join(folder, 'performance.json');
  const stored = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
  const data = serialize({ ...stored, ...parts });
  const figures = JSON.parse(data);
  return {
    'performance.json': data,
    'performance.md': fillPage(readFileSync(join(folder, 'performance.md'), 'utf8'), figures),
    'performance.svg': drawChart(figures),
  };
}

/** Throws where the folder could not take a run. */
export function checkPages(folder) {
  render(folder, {});
}

export function redraw(folder, parts = {}) {
  const files = render(folder, parts);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return Object.keys(files).join(', ');
}

export const publish = (name, run, folder) =>
  redraw(folder, { [name]: { machine: describeMachine(), ...run } });
