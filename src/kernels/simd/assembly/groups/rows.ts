// What the scatter kernels share. See `ScatterExports` in kernels/groups/scatter.ts.

/** A row takes no more values than the plain kernels add one after another, so it errs no more. */
export const MOST_IN_A_ROW: f64 = 64;

/** The row of a code, where each has `bytes`. The first is for the code -1. */
export function rowOf(rows: usize, code: i32, bytes: usize): usize {
  return rows + (code + 1) * bytes;
}

/** Copies the first `fields` numbers of each group's row into columns, and clears the rows. */
export function transpose(rows: usize, groups: usize, columns: usize, fields: usize): void {
  for (let field: usize = 0; field < fields; field++) {
    let at = rows + 8 * (fields + field);
    for (const end = columns + 8 * groups; columns < end; columns += 8, at += 8 * fields)
      store<f64>(columns, load<f64>(at));
  }
  memory.fill(rows, 0, 8 * fields * (groups + 1));
}
