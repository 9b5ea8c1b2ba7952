import { parseArgs } from 'node:util';
import { DOCS } from '../publish/figures.js';

const peerNames = ({ peers }) => [
  ...new Set([...peers.map(({ language }) => language), ...peers.map(({ name }) => name)]),
];

export const usageOf = (suite) => `Usage: npm run ${suite.command} -- [filter ...] [options]

  filter           run the rows whose name or family contains any filter, whatever its case;
                   a+b asks for both a and b
  --size 1e6       elements in a row; several with commas (default ${suite.sizes.map((size) => size.toExponential().replace('+', ''))})
  --peers a,b      none, or some of: ${peerNames(suite).join(', ')}
  --quick          sample the peers briefly and take no first calls; the default with a filter,
                   which --no-quick undoes
  --write          put a full run in docs/performance.json, and redraw the page and its chart
  --docs folder    write to this copy of docs instead; the run may then be partial
${suite.usage ?? ''}
Install the JavaScript peers with \`npm ci --prefix bench/peers\`. NDREDUCE_PYTHON lists Python
interpreters, delimited as PATH is (default python3 and /usr/bin/python3).`;

function parseSizes(text) {
  const sizes = [...new Set(text.split(',').map(Number))];
  if (sizes.every((size) => Number.isInteger(size) && size >= 1000)) return sizes;
  throw new Error(`--size takes whole numbers from 1000, such as 1e6; got "${text}"`);
}

function parsePeers(suite, text) {
  if (text === 'none') return [];
  const names = text.split(',');
  const known = peerNames(suite);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new Error(`--peers takes none, or some of ${known.join(', ')}; got "${unknown}"`);
  }
  return suite.peers.filter(
    ({ name, language }) => names.includes(name) || names.includes(language),
  );
}

function selectWorkloads(all, filters) {
  if (filters.length === 0) return all;
  const titleOf = ({ family, name }) => `${family}: ${name}`;
  const matches = (workload, filter) =>
    filter.split('+').every((part) => titleOf(workload).toLowerCase().includes(part.toLowerCase()));
  const unmatched = filters.find((filter) => !all.some((workload) => matches(workload, filter)));
  if (unmatched !== undefined) {
    const titles = [...new Set(all.map(titleOf))].join('\n  ');
    throw new Error(`no row matches "${unmatched}". The rows are:\n  ${titles}`);
  }
  return all.filter((workload) => filters.some((filter) => matches(workload, filter)));
}

export function parseOptions(suite, args) {
  const { values, positionals: filters } = parseArgs({
    args,
    allowPositionals: true,
    allowNegative: true,
    options: {
      size: { type: 'string' },
      peers: { type: 'string' },
      quick: { type: 'boolean' },
      write: { type: 'boolean' },
      docs: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
      ...suite.options,
    },
  });
  const { size, peers, quick = filters.length > 0, write, docs } = values;
  if (write && !docs && (filters.length > 0 || size || peers || quick)) {
    throw new Error('--write publishes a full run: run everything, or add --docs <folder>');
  }
  const sizes = size === undefined ? suite.sizes : parseSizes(size);
  return {
    ...values,
    quick,
    sizes,
    workloads: selectWorkloads(suite.list(sizes, values), filters),
    peers: peers === undefined ? suite.peers : parsePeers(suite, peers),
    docs: docs ?? (write ? DOCS : undefined),
  };
}
