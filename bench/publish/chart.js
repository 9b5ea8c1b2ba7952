// The ratios as an SVG dot chart on a log scale: a line for each family, a dot for each row.
import { formatRatio, formatRow } from '../harness/format.js';
import {
  countedRows,
  JAVASCRIPT,
  LOOP,
  meanRatio,
  PYTHON,
  ratiosOf,
  splitBy,
} from '../harness/scores.js';

const LABEL_WIDTH = 140;
const PANEL_WIDTH = 300;
const PANEL_GAP = 70;
const WIDTH = LABEL_WIDTH + 2 * (PANEL_WIDTH + PANEL_GAP);
const HEADING_HEIGHT = 56;
const SECTION_MARGIN = 34;
const LINE_HEIGHT = 24;
const BOLD = 'font-weight="bold"';

const SECTIONS = {
  jobs: {
    title: 'Jobs',
    panels: [
      { ...PYTHON, title: 'Against the best Python' },
      { ...LOOP, title: 'Against a plain JavaScript loop' },
    ],
  },
  calls: {
    title: 'Single calls',
    panels: [
      { ...PYTHON, title: 'Against the best Python' },
      { ...JAVASCRIPT, title: 'Against the best JavaScript library' },
    ],
  },
};

const round = (value) => Math.round(value * 10) / 10;
const text = (x, y, content, attributes = '') =>
  `<text x="${round(x)}" y="${y}" ${attributes}>${content}</text>`;
const rectangle = (x, y, width, height, fill) =>
  `<rect x="${round(x)}" y="${y}" width="${round(width)}" height="${height}" ${fill}/>`;
const rule = (x, top, bottom, stroke) => `<path d="M${round(x)} ${top}V${bottom}" ${stroke}/>`;
const dot = (x, y, label) =>
  `<circle cx="${round(x)}" cy="${y}" r="4" fill="#0b62b0" fill-opacity="0.45"><title>${label}</title></circle>`;

/** The powers of two that hold every ratio. All panels share them, so that they can be compared. */
function findRange(sections) {
  const powers = sections.flatMap(({ run, panels }) =>
    panels.flatMap((panel) =>
      ratiosOf(run, countedRows(run), panel).map(({ ratio }) => Math.log2(ratio)),
    ),
  );
  return { low: Math.floor(Math.min(-1, ...powers)), high: Math.ceil(Math.max(2, ...powers)) };
}

function drawPanel({ run, families }, comparison, { left, top, low, high }) {
  const position = (ratio) => left + ((Math.log2(ratio) - low) / (high - low)) * PANEL_WIDTH;
  const bottom = top + families.length * LINE_HEIGHT;
  const step = Math.ceil((high - low) / 8);
  const ticks = Array.from({ length: high - low + 1 }, (_, index) => low + index)
    .filter((power) => power % step === 0)
    .flatMap((power) => {
      const label = power < 0 ? `1/${2 ** -power}` : `${2 ** power}×`;
      return [
        rule(position(2 ** power), top, bottom, power === 0 ? 'stroke="#222"' : 'stroke="#ddd"'),
        text(position(2 ** power), bottom + 16, label, 'text-anchor="middle"'),
      ];
    });
  function drawFamily({ rows }, line) {
    const y = top + (line + 0.5) * LINE_HEIGHT;
    const mean = meanRatio(run, rows, comparison);
    if (!mean) return [];
    return [
      ...ratiosOf(run, rows, comparison).map(({ row, ratio }) =>
        dot(position(ratio), y, `${formatRow(row)}: ${formatRatio(ratio)}`),
      ),
      rule(position(mean), y - 9, y + 9, 'stroke="#d9670b" stroke-width="3"'),
      text(left + PANEL_WIDTH + 10, y + 4, formatRatio(mean), BOLD),
    ];
  }
  return [
    text(left, top - 8, comparison.title, BOLD),
    rectangle(left, top, position(1) - left, bottom - top, 'fill="#d22" fill-opacity="0.08"'),
    ...ticks,
    ...families.flatMap(drawFamily),
  ];
}

function drawSection(section, top, range) {
  return [
    text(LABEL_WIDTH - 12, top - 8, section.title, `text-anchor="end" font-size="14" ${BOLD}`),
    ...section.families.flatMap(({ title }, line) => [
      line % 2 ? '' : rectangle(0, top + line * LINE_HEIGHT, WIDTH, LINE_HEIGHT, 'fill="#f5f5f5"'),
      text(LABEL_WIDTH - 12, top + (line + 0.5) * LINE_HEIGHT + 4, title, 'text-anchor="end"'),
    ]),
    ...section.panels.flatMap((panel, index) => {
      const left = LABEL_WIDTH + index * (PANEL_WIDTH + PANEL_GAP);
      return drawPanel(section, panel, { left, top, ...range });
    }),
  ];
}

export function drawChart(figures) {
  const sections = Object.entries(SECTIONS)
    .filter(([name]) => figures[name])
    .map(([name, section]) => {
      const run = figures[name];
      return { ...section, run, families: splitBy(countedRows(run), 'family') };
    });
  const range = findRange(sections);
  const body = [];
  let height = HEADING_HEIGHT;
  for (const section of sections) {
    body.push(...drawSection(section, height + SECTION_MARGIN, range));
    height += section.families.length * LINE_HEIGHT + 2 * SECTION_MARGIN;
  }
  const title = "Peer's time ÷ ndreduce's time, on a log scale: right of 1× ndreduce is faster";
  const legend =
    sections.length > 0
      ? "A dot is one row at one size. The bar and the figure are the family's geometric mean."
      : 'No run is published.';
  const parts = [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}"`,
    `height="${height}" role="img" font-family="sans-serif" font-size="12" fill="#222">`,
    `<title>${title}</title>`,
    // An opaque ground keeps the chart legible on a dark page.
    rectangle(0, 0, WIDTH, height, 'fill="#fff"'),
    text(LABEL_WIDTH, 24, title, `font-size="14" ${BOLD}`),
    text(LABEL_WIDTH, 44, legend),
    ...body,
    '</svg>',
  ];
  return `${parts.filter(Boolean).join('\n')}\n`;
}
