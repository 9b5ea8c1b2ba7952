const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

export const formatNumber = (value) =>
  value >= 99.95 ? String(Math.round(value)) : value.toPrecision(3);

export const formatRatio = (ratio) =>
  `${ratio < 10 ? ratio.toFixed(ratio < 0.1 ? 3 : 2) : formatNumber(ratio)}×`;

export function formatTime(seconds) {
  if (seconds < 1e-6) return `${formatNumber(seconds * 1e9)} ns`;
  if (seconds < 1e-3) return `${formatNumber(seconds * 1e6)} µs`;
  return seconds < 1 ? `${formatNumber(seconds * 1e3)} ms` : `${formatNumber(seconds)} s`;
}

export function formatSize(size) {
  const power = Math.log10(size);
  return Number.isInteger(power) && power > 1 ? `10${SUPERSCRIPTS[power]}` : String(size);
}

/** A row under 1000 elements has a size of its own, which its name gives. */
export const isSized = ({ size }) => size >= 1000;

export const formatRow = (row) =>
  isSized(row) ? `${row.name} at ${formatSize(row.size)}` : row.name;

/** A Markdown table, padded so that it reads in a terminal too. `numeric` columns align right. */
export function formatTable(columns, items) {
  const cells = columns.map(({ title, cell, numeric }) => {
    const texts = [title, ...items.map((item) => cell(item) ?? '–')];
    const width = Math.max(3, ...texts.map((text) => text.length));
    const [head, ...body] = texts.map((text) => text[numeric ? 'padStart' : 'padEnd'](width));
    return [head, (numeric ? ':' : '-').padStart(width, '-'), ...body];
  });
  return cells[0].map((_, line) => `| ${cells.map((all) => all[line]).join(' | ')} |`).join('\n');
}
