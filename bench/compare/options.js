import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { PEERS } from './peers.js';
import { listWorkloads, SIZES } from './workloads.js';

const PEER_NAMES = ['python', 'javascript', ...PEERS.map(({ name }) => name)];

export const USAGE = `Usage: npm run bench:peers -- [filter ...] [options]

  filter           run the rows whose name contains any filter, whatever its case
  --size 1e6       elements in a row; several with commas (default 1e6,1e7)
  --peers a,b      none, or some of: ${PEER_NAMES.join(', ')}
  --write          put a full run in docs/performance.md and docs/performance.svg
  --docs folder    write to this folder instead; the run may then be partial

Install the JavaScript peers with \`npm ci --prefix bench/peers\`. NDREDUCE_PYTHON lists Python
interpreters, delimited as PATH is (default python3 and /usr/bin/python3).`;

function parseSizes(text) {
  const sizes = [...new Set(text.split(',').map(Number))];
  if (sizes.every((size) => Number.isInteger(size) && size >= 1000)) return sizes;
  throw new Error(`--size takes whole numbers from 1000, such as 1e6; got "${text}"`);
}

function parsePeers(text) {
  if (text === 'none') return [];
  const names = text.split(',');
  const unknown = names.find((name) => !PEER_NAMES.includes(name));
  if (unknown !== undefined) {
    throw new Error(`--peers takes none, or some of ${PEER_NAMES.join(', ')}; got "${unknown}"`);
  }
  return PEERS.filter(({ name, language }) => names.includes(name) || names.includes(language));
}

export function parseOptions(args) {
  const { values, positionals: filters } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      size: { type: 'string' },
      peers: { type: 'string' },
      write: { type: 'boolean' },
      docs: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  const matches = ({ name }) =>
    filters.length === 0 || filters.some((text) => name.toLowerCase().includes(text.toLowerCase()));
  const all = listWorkloads(values.size === undefined ? SIZES : parseSizes(values.size));
  const workloads = all.filter(matches);
  if (workloads.length === 0) {
    const names = [...new Set(all.map(({ name }) => name))].join('\n  ');
    throw new Error(`no row matches "${filters.join('", "')}". The rows are:\n  ${names}`);
  }
  if (values.write && !values.docs && (filters.length > 0 || values.size || values.peers)) {
    throw new Error('--write publishes the whole table: run everything, or add --docs <folder>');
  }
  const published = values.write
    ? fileURLToPath(new URL('../../docs', import.meta.url))
    : undefined;
  return {
    help: values.help,
    workloads,
    peers: values.peers === undefined ? PEERS : parsePeers(values.peers),
    docs: values.docs ?? published,
  };
}
