// Builds the package: the C++ kernels as add-ons and as WebAssembly, and then the TypeScript.
// The compilers run side by side, and only on what has changed.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildAddons } from './build/native.js';
import { ROOT, runTool } from './build/tools.js';
import { buildWasm } from './build/wasm.js';

const tsc = join(
  dirname(createRequire(import.meta.url).resolve('typescript/package.json')),
  'bin/tsc',
);

/** Deletes what was built from a source that is gone, which tsc leaves. */
function pruneDist() {
  for (const path of readdirSync(join(ROOT, 'dist'), { recursive: true })) {
    const source = path.replace(/\.(js|d\.ts)(\.map)?$/, '.ts');
    if (source !== path && !existsSync(join(ROOT, 'src', source))) rmSync(join(ROOT, 'dist', path));
  }
}

async function buildJavaScript() {
  await buildWasm();
  await runTool(process.execPath, [tsc]);
  pruneDist();
}

try {
  await Promise.all([buildJavaScript(), buildAddons()]);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
