// Formats the C++ sources with clang-format. With --check it changes nothing, and fails if it would.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from '@wasm-fmt/clang-format';
import { SOURCES } from './build/sources.js';
import { ROOT } from './build/tools.js';

const style = readFileSync(join(ROOT, '.clang-format'), 'utf8');
for (const name of readdirSync(SOURCES, { recursive: true })) {
  if (!/\.(h|cpp)$/.test(name)) continue;
  const path = join(SOURCES, name);
  const text = readFileSync(path, 'utf8');
  const formatted = format(text, 'source.cpp', style);
  if (formatted === text) continue;
  if (process.argv.includes('--check')) {
    console.error(`${path} is not formatted; run npm run format`);
    process.exitCode = 1;
  } else writeFileSync(path, formatted);
}
