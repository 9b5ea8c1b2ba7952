import type { State } from '../../kernels/folds/fold.js';
import { COLUMN_LENGTH, COLUMNS, MOST_CONVERTED } from '../../kernels/simd/scratch.js';

/** The scratch of one running call. */
export interface Workspace {
  readonly values: Float64Array;
  readonly levels: State[];
}

/** Columns for states. Level 0 is for kernels; the others hold states that wait to be merged. */
export function levelOf({ levels }: Workspace, level: number): State {
  levels[level] ??= Array.from({ length: COLUMNS }, () => new Float64Array(COLUMN_LENGTH));
  return levels[level];
}

let spare: Workspace | undefined;

/** Lends a workspace. An accessor may start another reduction, which then gets one of its own. */
export function withWorkspace<T>(use: (workspace: Workspace) => T): T {
  const workspace = spare ?? {
    values: new Float64Array(MOST_CONVERTED),
    levels: [],
  };
  spare = undefined;
  const result = use(workspace);
  spare = workspace;
  return result;
}
