// Builds the add-ons into dist/native, with the system's compiler. Each instruction set has a binary of
// its own, so that a linker cannot give an older processor the code of a newer one.
import { copyFileSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import headers from 'node-api-headers';
import { coreUnits, FLAGS, familyUnits, SOURCES, unitOf } from './sources.js';
import { CACHE, digestOf, makeOnce, ROOT, runTool } from './tools.js';

const PLATFORM = `${process.platform}-${process.arch}`;
const TARGET = join(ROOT, 'dist/native', PLATFORM);

// hosts/probe.cpp asks the processor for the same features.
const AVX2 = ['-mavx2', '-mbmi', '-mbmi2', '-mpopcnt'];
const AVX512 = ['-mavx512f', '-mavx512bw', '-mavx512dq', '-mavx512vl', '-mprefer-vector-width=512'];
const INSTRUCTION_SETS = { x64: { avx512: [...AVX2, ...AVX512], avx2: AVX2 }, arm64: { neon: [] } };

const LINKER_FLAGS = {
  linux: ['-shared', '-pthread', '-s', '-ldl'],
  darwin: ['-dynamiclib', '-undefined', 'dynamic_lookup'],
};

async function findCompiler() {
  for (const command of [process.env.CXX, 'c++', 'g++', 'clang++'].filter(Boolean)) {
    const version = await runTool(command, ['--version']).catch(() => undefined);
    if (version) return { command, version };
  }
  throw new Error('no C++ compiler was found');
}

async function buildAddon({ command, version }, name, units, ownFlags) {
  const extra = process.env.NDREDUCE_CXXFLAGS?.split(' ').filter(Boolean) ?? [];
  const flags = [...FLAGS, ...ownFlags, '-fPIC', '-pthread', ...extra];
  const objects = units.map((unit) => ({
    ...unit,
    file: join(CACHE, PLATFORM, name, `${unit.name}.o`),
    digest: digestOf(version, flags, unit),
  }));
  const includes = ['-I', SOURCES, '-I', headers.include_dir];
  await Promise.all(
    objects.map(({ file, digest, text }) =>
      makeOnce(file, digest, () =>
        runTool(command, [...flags, ...includes, '-x', 'c++', '-c', '-', '-o', file], text),
      ),
    ),
  );
  const linking = [...LINKER_FLAGS[process.platform], ...extra];
  const binary = join(CACHE, PLATFORM, `${name}.node`);
  await makeOnce(binary, digestOf(linking, ...objects.map(({ digest }) => digest)), () =>
    runTool(command, [...objects.map(({ file }) => file), ...linking, '-o', binary]),
  );
  // A process that has the old binary loaded would crash if that were overwritten in place.
  mkdirSync(TARGET, { recursive: true });
  copyFileSync(binary, join(TARGET, `${name}.new`));
  renameSync(join(TARGET, `${name}.new`), join(TARGET, `${name}.node`));
}

async function buildAll() {
  const sets = INSTRUCTION_SETS[process.arch];
  if (!sets || !LINKER_FLAGS[process.platform]) throw new Error(`there is none for ${PLATFORM}`);
  const compiler = await findCompiler();
  const units = [...familyUnits(), ...coreUnits('hosts/node.cpp', 'hosts/threads.cpp')];
  const builds = await Promise.allSettled([
    ...Object.entries(sets).map(([name, flags]) => buildAddon(compiler, name, units, flags)),
    buildAddon(compiler, 'probe', [unitOf('probe', ['hosts/probe.cpp'])], []),
  ]);
  const failure = builds.find(({ status }) => status === 'rejected');
  if (failure) throw failure.reason;
}

/** The package works without the add-on, so a failure stops the build only with `NDREDUCE_REQUIRE_NATIVE`. */
export async function buildAddons() {
  try {
    await buildAll();
  } catch (error) {
    rmSync(TARGET, { recursive: true, force: true });
    if (process.env.NDREDUCE_REQUIRE_NATIVE) throw error;
    const reason = error.cause
      ? 'the compiler failed (set NDREDUCE_REQUIRE_NATIVE=1 to see why)'
      : error.message;
    console.error(
      `ndreduce: the native add-on is not built, since ${reason}. WebAssembly runs in its place.`,
    );
  }
}
