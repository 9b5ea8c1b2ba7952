/** How many threads a call may use where `configure` has not said. */

const MOST_BY_DEFAULT = 8;

/** A file's text, or `''` where it cannot be read. */
type ReadFile = (path: string) => string;

function readFile(path: string): string {
  try {
    return process.getBuiltinModule('fs').readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** The cores that a control group allows: its time a period, over the period. */
function coresOf(read: ReadFile, folder: string, version: 1 | 2): number {
  const [quota, period] =
    version === 2
      ? read(`${folder}/cpu.max`).split(' ')
      : [read(`${folder}/cpu.cfs_quota_us`), read(`${folder}/cpu.cfs_period_us`)];
  const cores = Number.parseInt(quota, 10) / Number.parseInt(period, 10);
  return cores > 0 ? cores : Infinity;
}

/** The least quota of the process's control groups and those above them, in cores. */
export function quotaOfCores(read: ReadFile = readFile): number {
  let least = Infinity;
  for (const line of read('/proc/self/cgroup').split('\n')) {
    const [, controllers, path] = /^\d+:([^:]*):(.*)/.exec(line) ?? [];
    if (path === undefined || (controllers && !controllers.split(',').includes('cpu'))) continue;
    const names = path.split('/').filter(Boolean);
    for (let depth = 0; depth <= names.length; depth++) {
      const folder = ['/sys/fs/cgroup', controllers || [], names.slice(0, depth)].flat().join('/');
      least = Math.min(least, coresOf(read, folder, controllers ? 1 : 2));
    }
  }
  return least;
}

export function defaultThreads(): number {
  try {
    const given = Number(process.env.NDREDUCE_THREADS);
    if (Number.isInteger(given) && given > 0) return given;
    if (!process.getBuiltinModule('worker_threads').isMainThread) return 1;
    const cores = process.getBuiltinModule('os').availableParallelism();
    return Math.max(1, Math.min(cores, Math.floor(quotaOfCores()), MOST_BY_DEFAULT));
  } catch {
    // It is not Node, or may not ask.
    return 1;
  }
}
