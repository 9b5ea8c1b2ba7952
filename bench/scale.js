// Growth, fixed costs and peak memory, each measure in a process of its own.
// npm run bench:scale -- [reductions] [expressions] [groups] [--size 1e8] [--write]
import { parseArgs } from 'node:util';
import * as expressions from './scale/expressions.js';
import * as groups from './scale/groups.js';
import * as reductions from './scale/reductions.js';
import { inFreshProcess, report } from './tools.js';

/** A section's `describe` gets its figures by asking for its `measures`, and gives paragraphs. */
const SECTIONS = { reductions, expressions, groups };

function describeSection(name, size) {
  const alone = (...args) =>
    inFreshProcess(import.meta.url, '--measure', `--size=${size}`, name, ...args);
  return SECTIONS[name].describe(alone, size).join('\n\n');
}

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { size: { type: 'string' }, write: { type: 'boolean' }, measure: { type: 'boolean' } },
  });
  const size = Number(values.size ?? 1e8);
  if (values.measure) {
    const [section, measure, name] = positionals;
    return console.log(JSON.stringify(await SECTIONS[section].measures[measure](size, name)));
  }
  if (!(size > 0 && size % 1e5 === 0)) {
    throw new Error(`--size takes a multiple of 1e5, such as 1e7; got "${values.size}"`);
  }
  if (values.write && values.size) throw new Error('--write publishes the full size: omit --size');
  const known = Object.keys(SECTIONS);
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown) throw new Error(`the sections are ${known.join(', ')}; got "${unknown}"`);
  for (const name of positionals.length > 0 ? positionals : known) {
    try {
      report(name, describeSection(name, size));
    } catch (error) {
      console.error(`FAILED: ${name} (${error.message})`);
      process.exitCode = 1;
    }
  }
}

await main().catch((error) => {
  console.error(`bench:scale: ${error.message}`);
  process.exitCode = 1;
});
