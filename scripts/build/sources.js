// The C++ sources, and what every build of them has in common.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { ROOT } from './tools.js';

export const SOURCES = join(ROOT, 'src/kernels/fast');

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

/** A unit for each family of kernels, and one for the reader and the files of a host. */
export function unitsFor(...hostFiles) {
  const sourcesIn = (folder) =>
    readdirSync(join(SOURCES, folder))
      .filter((name) => name.endsWith('.cpp'))
      .sort()
      .map((name) => posix.join(folder, name));
  const families = readdirSync(SOURCES, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !['hosts', 'read'].includes(entry.name))
    .map(({ name }) => unitOf(name, sourcesIn(name)));
  return [...families, unitOf('host', [...sourcesIn('.'), ...sourcesIn('read'), ...hostFiles])];
}
