// From times to ratios. A ratio is the peer's time over ours, so above 1 ndreduce is faster.
//
// A comparison names what is divided: the fastest right peer of a `language`, and which `time` of a
// row is ours.

export const PYTHON = { title: 'Best Python', language: 'python', time: 'ours' };
export const LOOP = { title: 'Plain loop', language: 'loop', time: 'ours' };
export const JAVASCRIPT = {
  title: 'Best JavaScript library',
  language: 'javascript',
  time: 'ours',
};

/** The `name` and `seconds` of the fastest peer on a row, and the `ratio` where we have a time. */
export function compare(run, row, { language, time }) {
  const [best] = run.peers
    .filter((peer) => peer.language === language && row.peers[peer.name])
    .map(({ name }) => ({ name, seconds: row.peers[name] }))
    .sort((a, b) => a.seconds - b.seconds);
  return best && { ...best, ratio: row[time] && best.seconds / row[time] };
}

export const geometricMean = (ratios) =>
  Math.exp(ratios.reduce((total, ratio) => total + Math.log(ratio), 0) / ratios.length);

/** Those of `rows` that have a ratio, each as `{ row, ratio }`. */
export const ratiosOf = (run, rows, comparison) =>
  rows
    .map((row) => ({ row, ratio: compare(run, row, comparison)?.ratio }))
    .filter(({ ratio }) => ratio);

export function meanRatio(run, rows, comparison) {
  const ratios = ratiosOf(run, rows, comparison).map(({ ratio }) => ratio);
  return ratios.length > 0 ? geometricMean(ratios) : undefined;
}

/** The rows that the means cover. */
export const countedRows = ({ rows }) => rows.filter(({ aside }) => !aside);

/** The rows that share each value of `field`, as `{ title, rows }`, in order of appearance. */
export const splitBy = (rows, field) =>
  [...new Set(rows.map((row) => row[field]))].map((title) => ({
    title,
    rows: rows.filter((row) => row[field] === title),
  }));

export const JOB_COMPARISONS = [PYTHON, LOOP, JAVASCRIPT];

export const CALL_COMPARISONS = [PYTHON, JAVASCRIPT];

export const FOLD_COMPARISONS = [
  { ...PYTHON, title: 'One thread' },
  { ...PYTHON, title: 'Two threads', time: 'threaded' },
  { ...PYTHON, title: 'WebAssembly', time: 'wasm' },
];
