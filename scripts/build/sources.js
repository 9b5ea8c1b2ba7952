// The C++ sources, and what every build of them has in common.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { ROOT } from './tools.js';

export const SOURCES = join(ROOT, 'src/kernels/fast');

/** A folder each. A family may call those that come after it. */
const FAMILIES = ['groups', 'order', 'windows', 'bins', 'matrices', 'folds'];

export const FLAGS = [
  ...['-std=c++20', '-O3', '-fno-rtti', '-fvisibility=hidden'],
  // No fused multiply-add, so that every build rounds alike. The other two change no result.
  ...['-ffp-contract=off', '-fno-math-errno', '-fno-trapping-math'],
];

/** The text of some files and of all that they include, by their paths. */
function withIncludes(paths) {
  const files = {};
  for (const queue = [...paths]; queue.length > 0; ) {
    const path = queue.pop();
    if (path in files) continue;
    files[path] = readFileSync(join(SOURCES, path), 'utf8');
    for (const [, name] of files[path].matchAll(/^#include "(.+)"/gm)) {
      const beside = posix.join(path, '..', name);
      queue.push(existsSync(join(SOURCES, beside)) ? beside : name);
    }
  }
  return files;
}

/** Some files that are compiled as one, since the system's headers take longer than most of them do. */
export function unitOf(name, paths) {
  const text = paths.map((path) => `#include "${path}"\n`).join('');
  return { name, text, files: withIncludes(paths) };
}

function sourcesIn(folder) {
  const names = readdirSync(join(SOURCES, folder)).filter((name) => name.endsWith('.cpp'));
  return names.sort().map((name) => posix.join(folder, name));
}

/** What every family needs: the element-wise operations, and the reader with the files of a host. */
export const coreUnits = (...hostFiles) => [
  unitOf('elements', sourcesIn('elements')),
  unitOf('host', [...sourcesIn('.'), ...sourcesIn('read'), ...hostFiles]),
];

export const familyUnits = () => FAMILIES.map((name) => unitOf(name, sourcesIn(name)));

/** As `familyUnits`, but with the tables of the rarer folds apart, so that a bundle can do without them. */
export function moduleUnits() {
  const tables = { extremes: 'folds/extremes.cpp', statistics: 'folds/statistics.cpp' };
  const isOwn = (path) => !Object.values(tables).includes(path);
  return [
    ...FAMILIES.map((name) => unitOf(name, sourcesIn(name).filter(isOwn))),
    ...Object.entries(tables).map(([name, path]) => unitOf(name, [path])),
  ];
}
