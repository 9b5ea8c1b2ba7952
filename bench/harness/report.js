// The parts of a report on a run, as Markdown.
import { formatRatio, formatRow, formatSize, formatTable, formatTime } from './format.js';
import { compare, countedRows, meanRatio, splitBy } from './scores.js';

export const timeColumn = (title, field) => ({
  title,
  numeric: true,
  cell: (row) => row[field] && formatTime(row[field]),
});

export const ratioColumn = (run, comparison, title = comparison.title) => ({
  title,
  numeric: true,
  cell(row) {
    const ratio = compare(run, row, comparison)?.ratio;
    return ratio && formatRatio(ratio);
  },
});

/** The best peer's time, and the ratio. */
export function peerColumns(run, comparison) {
  function cell(row) {
    const best = compare(run, row, comparison);
    return best && `${best.name === 'loop' ? '' : `${best.name} `}${formatTime(best.seconds)}`;
  }
  return [{ title: comparison.title, numeric: true, cell }, ratioColumn(run, comparison, 'Ratio')];
}

/** Leaves out the columns that no item has. */
export const filledTable = (columns, items) =>
  items.length > 0 &&
  formatTable(
    columns.filter(({ cell }) => items.some(cell)),
    items,
  );

export const rowTable = (rows, columns) =>
  filledTable(
    [
      { title: 'Row', cell: ({ name }) => name },
      { title: 'Size', numeric: true, cell: ({ size }) => formatSize(size) },
      {
        title: 'ndreduce',
        numeric: true,
        cell: ({ ours }) => (ours ? formatTime(ours) : 'FAILED'),
      },
      ...columns,
    ],
    rows,
  );

/** The geometric means of each family, and of all. */
export function meansTable(run, comparisons, moreColumns = []) {
  const rows = countedRows(run).filter(({ failure }) => !failure);
  const families = splitBy(rows, 'family');
  const meanColumn = (comparison) => ({
    title: comparison.title,
    numeric: true,
    cell(family) {
      const mean = meanRatio(run, family.rows, comparison);
      return mean && formatRatio(mean);
    },
  });
  return filledTable(
    [
      { title: 'Family', cell: ({ title }) => title },
      { title: 'Rows', numeric: true, cell: (family) => String(family.rows.length) },
      ...comparisons.map(meanColumn),
      ...moreColumns,
    ],
    families.length > 1 ? [...families, { title: 'all', rows }] : families,
  );
}

/** What was not found, what was not counted, and what failed. */
export function problemList({ rows, peers }) {
  const notes = [
    ...peers.map(({ name, missing }) => missing && `Not found: ${name}.`),
    ...peers.map(({ lacks }) => lacks && `Not found: ${lacks}.`),
    ...rows.flatMap((row) =>
      Object.entries(row.problems ?? {}).map(
        ([name, problem]) => `${name}, ${formatRow(row)}: ${problem}.`,
      ),
    ),
    ...rows.map((row) => row.failure && `FAILED: ${formatRow(row)}: ${row.failure}`),
  ];
  return bullets(notes);
}

export const bullets = (points) =>
  points
    .filter(Boolean)
    .map((point) => `- ${point}`)
    .join('\n');

export const paragraphs = (parts) => parts.filter(Boolean).join('\n\n');
