// Builds the package: the C++ kernels as add-ons and as WebAssembly, the AssemblyScript kernels, and
// then the TypeScript. The compilers run side by side, and only on what has changed.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildAddons } from './build/native.js';
import { ROOT, runTool } from './build/tools.js';
import { buildWasm } from './build/wasm.js';

const tsc = join(
  dirname(createRequire(import.meta.url).resolve('typescript/package.json')),
  'bin/tsc',
);

async function buildJavaScript() {
  await Promise.all([
    buildWasm(),
    runTool(process.execPath, [join(ROOT, 'scripts/build-simd.js')]),
  ]);
  await runTool(process.execPath, [tsc]);
}

try {
  await Promise.all([buildJavaScript(), buildAddons()]);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
