// The ratios as an SVG dot chart: a line for each row, a panel for each language, a log scale.
import { formatRatio } from './format.js';
import { bestPeer, bySize, inGroup, score, TARGETS } from './scores.js';

const LABEL_WIDTH = 210;
const PANEL_WIDTH = 330;
const PANEL_GAP = 36;
const TOP = 104;
const LINE_HEIGHT = 20;
const COLOURS = ['#0b62b0', '#d9670b', '#2c8540'];
const NEUTRAL = '#444';

const round = (value) => Math.round(value * 10) / 10;
const text = (x, y, content, attributes = '') =>
  `<text x="${round(x)}" y="${y}" ${attributes}>${content}</text>`;
const rectangle = (x, y, width, height, fill) =>
  `<rect x="${round(x)}" y="${y}" width="${round(width)}" height="${height}" ${fill}/>`;
const rule = (x, bottom, stroke) => `<path d="M${round(x)} ${TOP}V${bottom}" ${stroke}/>`;
const centreOf = (line) => TOP + (line + 0.5) * LINE_HEIGHT;

/** Sizes differ in shape as well as colour, and a ring leaves the dot beneath it visible. */
function marker(x, y, sizeIndex) {
  const colour = sizeIndex < 0 ? NEUTRAL : COLOURS[sizeIndex % COLOURS.length];
  const style =
    sizeIndex > 0
      ? `r="5" fill="none" stroke="${colour}" stroke-width="2"`
      : `r="4" fill="${colour}"`;
  return `<circle cx="${round(x)}" cy="${y}" ${style}/>`;
}

function drawPanel(language, left, { rows, names, sizes }) {
  const target = TARGETS[language];
  const points = rows
    .map((row) => ({ ...row.workload, ratio: bestPeer(row, language)?.ratio }))
    .filter(({ ratio }) => ratio !== undefined);
  const powers = points.map(({ ratio }) => Math.log2(ratio));
  const low = Math.floor(Math.min(-1, ...powers) - 0.1);
  const high = Math.ceil(Math.max(2, ...powers) + 0.1);
  const position = (ratio) => left + ((Math.log2(ratio) - low) / (high - low)) * PANEL_WIDTH;
  const bottom = TOP + names.length * LINE_HEIGHT;

  const step = Math.ceil((high - low) / 8);
  const ticks = Array.from({ length: high - low + 1 }, (_, index) => low + index)
    .filter((power) => power % step === 0)
    .flatMap((power) => [
      rule(position(2 ** power), bottom, power === 0 ? 'stroke="#222"' : 'stroke="#ddd"'),
      text(
        position(2 ** power),
        bottom + 16,
        power < 0 ? `1/${2 ** -power}` : `${2 ** power}×`,
        'text-anchor="middle"',
      ),
    ]);
  const mean = score(rows, language)?.mean;
  const subtitle = mean
    ? `geometric mean ${formatRatio(mean)} (dashed); target ${target.mean}×`
    : 'no peer measured';
  return [
    text(left, TOP - 28, `Against the fastest ${target.title} peer`, 'font-weight="bold"'),
    text(left, TOP - 10, subtitle),
    rectangle(left, TOP, position(1) - left, bottom - TOP, 'fill="#d22" fill-opacity="0.08"'),
    ...ticks,
    mean ? rule(position(mean), bottom, 'stroke="#222" stroke-dasharray="4 4"') : '',
    ...points.map(({ name, size, ratio }) =>
      marker(position(ratio), centreOf(names.indexOf(name)), sizes.indexOf(size)),
    ),
    ...names.map((name, line) =>
      points.some((point) => point.name === name)
        ? ''
        : text(left + PANEL_WIDTH, centreOf(line) + 4, 'no peer', 'text-anchor="end" fill="#777"'),
    ),
  ];
}

export function drawChart(run) {
  const rows = inGroup(run.rows, 'main');
  const names = [...new Set(rows.map(({ workload }) => workload.name))];
  const groups = bySize(rows);
  const layout = { rows, names, sizes: groups.map(({ size }) => size) };
  const width = LABEL_WIDTH + 2 * (PANEL_WIDTH + PANEL_GAP) - 12;
  const height = TOP + names.length * LINE_HEIGHT + 30;
  const title = "Peer's time ÷ ndreduce's time, on a log scale: right of 1× ndreduce is faster";
  const parts = [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}"`,
    `height="${height}" role="img" font-family="sans-serif" font-size="12" fill="#222">`,
    `<title>${title}</title>`,
    // An opaque ground keeps the chart legible on a dark page.
    rectangle(0, 0, width, height, 'fill="#fff"'),
    text(LABEL_WIDTH, 24, title, 'font-size="14" font-weight="bold"'),
    ...groups.flatMap((group, index) => [
      marker(LABEL_WIDTH + 6 + index * 130, 44, index),
      text(LABEL_WIDTH + 18 + index * 130, 48, `${group.title} elements`),
    ]),
    ...names.flatMap((name, line) => [
      line % 2 ? '' : rectangle(0, TOP + line * LINE_HEIGHT, width, LINE_HEIGHT, 'fill="#f5f5f5"'),
      text(LABEL_WIDTH - 12, centreOf(line) + 4, name, 'text-anchor="end"'),
    ]),
    ...Object.keys(TARGETS).flatMap((language, index) =>
      drawPanel(language, LABEL_WIDTH + index * (PANEL_WIDTH + PANEL_GAP), layout),
    ),
    '</svg>',
  ];
  return `${parts.filter(Boolean).join('\n')}\n`;
}
