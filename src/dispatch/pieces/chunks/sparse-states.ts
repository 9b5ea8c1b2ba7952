/**
 * The states of only those groups that some chunks have met. A chunk of a few days has one month, and
 * need not carry twelve. They are the columns of those groups, and then a column of their numbers.
 */
import type { Columns } from '../merger.js';

/** The lanes of a group: so many runs of so many. The groups lie between the two. */
export type GroupLanes = readonly [runs: number, run: number];

export function presentIn(states: Columns): Float64Array {
  return states.at(-1) as Float64Array;
}

/** Copies the states of the groups that both have. */
export function copyGroups([runs, run]: GroupLanes, from: Columns, to: Columns): void {
  const [ours, theirs] = [presentIn(from), presentIn(to)];
  for (let field = 0; field < from.length - 1; field++) {
    const [source, target] = [from[field], to[field]];
    for (let group = 0, place = 0; group < ours.length; group++) {
      while (theirs[place] < ours[group]) place++;
      for (let i = 0; i < runs && theirs[place] === ours[group]; i++) {
        const [start, at] = [(i * ours.length + group) * run, (i * theirs.length + place) * run];
        for (let k = 0; k < run; k++) target[at + k] = source[start + k];
      }
    }
  }
}

/** The states of the groups `present`: some of those of `states`, or all of them and gaps for more. */
function selected(lanes: GroupLanes, states: Columns, present: Float64Array): Columns {
  const own = presentIn(states);
  if (own.length === present.length) return states;
  const length = lanes[0] * lanes[1] * present.length;
  const columns = states
    .slice(0, -1)
    .map((column) => (Array.isArray(column) ? new Array(length) : new Float64Array(length)));
  const result = [...columns, present];
  copyGroups(lanes, states, result);
  return result;
}

/** The numbers that are in either of two ascending lists, and those that are in both. */
function compare(a: Float64Array, b: Float64Array): [either: Float64Array, both: Float64Array] {
  const [either, both]: number[][] = [[], []];
  for (let i = 0, k = 0; i < a.length || k < b.length; ) {
    const least = Math.min(a[i] ?? Infinity, b[k] ?? Infinity);
    either.push(least);
    if (a[i] === b[k]) both.push(least);
    if (a[i] === least) i++;
    if (b[k] === least) k++;
  }
  return [Float64Array.from(either), Float64Array.from(both)];
}

/** `merge` joins the columns of `count` groups into the earlier ones. Both arguments are used up. */
export function mergeSparse(
  lanes: GroupLanes,
  earlier: Columns,
  later: Columns,
  merge: (earlier: Columns, later: Columns, count: number) => void,
): Columns {
  const [either, both] = compare(presentIn(earlier), presentIn(later));
  const [common, more] = [earlier, later].map((states) => selected(lanes, states, both));
  if (both.length > 0) merge(common.slice(0, -1), more.slice(0, -1), both.length);
  if (common === earlier && more === later) return common;
  const all = selected(lanes, earlier, either);
  copyGroups(lanes, later, all);
  copyGroups(lanes, common, all);
  return all;
}
