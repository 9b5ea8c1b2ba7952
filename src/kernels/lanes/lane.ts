import type { Data } from '../../core/dtypes.js';

/** A lane whose elements are `data[offset + i * stride]`. */
export interface StoredLane {
  readonly data: Data;
  readonly stride: number;
  readonly offset: number;
}

export type Others = readonly Float64Array[];
export type Visitor = (value: unknown, position: number) => unknown;

/** A lane in row-major order, read on demand, so that a kernel pays only for what it looks at. */
export interface Lane {
  /** The number of positions, those that are masked or skipped included. */
  readonly length: number;
  /** Whether `where` or `skipNaN` may leave some out. */
  readonly filtered: boolean;
  /** The element at a position, whether or not it takes part. */
  at(position: number): unknown;
  /**
   * Reads the elements that take part among `count` positions, as float64, and returns how many.
   * `others` receive those of the further inputs, or the weights.
   */
  read(start: number, count: number, to: Float64Array, at: number, others?: Others): number;
  /** The lane as it lies, where all of it takes part and it is evenly spaced in one buffer. */
  stored(): StoredLane | undefined;
  /**
   * Visits the elements that take part, in steps of 1 or -1, from `start` or else from that end, until
   * `visitor` returns true. Returns that position, or -1.
   */
  visit(visitor: Visitor, step?: number, start?: number): number;
  /** The same for lanes that a broadcast repeats. */
  key(): string;
  /** Where the lane's result goes. */
  readonly index: number;
}

/** A reduction that takes a whole lane at a time. */
export interface Reducer {
  readonly kind: 'reducer';
  reduce(lane: Lane, args: readonly unknown[]): unknown;
  /** Present where the reduction can be done in pieces. */
  readonly pieces?: Pieces;
}

/** How a reducer works piece by piece. */
export interface Pieces<S = unknown> {
  start(lane: Lane, args: readonly unknown[]): S;
  merge(a: S, b: S, args: readonly unknown[]): S;
  finish(state: S, args: readonly unknown[]): unknown;
  /** A state is a `Candidate`, or null. */
  readonly positioned?: boolean;
  /** Whether a value that was stored is of the kind of a state. */
  isState?(value: unknown): boolean;
}

/** The element that an index reduction has chosen so far. */
export interface Candidate<T = unknown> {
  readonly index: number;
  readonly value: T;
}

/** The state of a reduction on values that float64 cannot hold: bigints, or anything at all. */
export interface Monoid<S, T = bigint> extends Omit<Pieces<S>, 'start' | 'merge' | 'finish'> {
  readonly empty: S;
  of(value: T, position: number): S;
  merge(a: S, b: S): S;
  finish(state: S): unknown;
  /** Whether nothing further along can change the state. */
  settled?(state: S): boolean;
}

/** Whether `value` has the types of `model`, part for part. */
function isLike(value: unknown, model: unknown): boolean {
  if (model === null || value === null) return value === model;
  if (typeof model !== 'object' || typeof value !== 'object') return typeof value === typeof model;
  const parts = Object.entries(model);
  return (
    Array.isArray(value) === Array.isArray(model) &&
    Object.keys(value).length === parts.length &&
    parts.every(([key, part]) => isLike(Reflect.get(value, key), part))
  );
}

/** The reducer that merges a lane's elements one by one. */
export function reducerOf<S, T>(monoid: Monoid<S, T>): Reducer {
  const start = (lane: Lane): S => {
    let state = monoid.empty;
    lane.visit((value, position) => {
      state = monoid.merge(state, monoid.of(value as T, position));
      return monoid.settled?.(state);
    });
    return state;
  };
  const isState = (value: unknown): boolean =>
    isLike(value, monoid.empty) || isLike(value, monoid.of(1n as T, 0));
  return {
    kind: 'reducer',
    reduce: (lane) => monoid.finish(start(lane)),
    pieces: { ...monoid, start, isState },
  };
}

/** A lane is read this many positions at a time, which stay in cache. */
export const RUN = 4096;

/** Reads a lane into `run`, and its further values into `others`. `visit` gets how many take part, and where the run starts. */
export function readRuns(
  lane: Lane,
  run: Float64Array,
  others: Others,
  visit: (n: number, start: number) => void,
): void {
  for (let start = 0; start < lane.length; start += run.length)
    visit(lane.read(start, Math.min(run.length, lane.length - start), run, 0, others), start);
}
