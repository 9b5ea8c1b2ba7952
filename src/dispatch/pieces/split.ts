import { sourceOf } from '../../core/lazy/source.js';
import { expressionOf } from '../read/input.js';
import type { Call } from '../reduce/definition.js';
import { merges } from './merger.js';
import type { Region } from './region.js';

/** Regions along one dimension. Where it is a reduced one, their states have to be merged. */
export interface Split {
  readonly regions: Region[];
  readonly merged: boolean;
}

const REGION_ELEMENTS = 2 ** 18;
const MOST_REGIONS = 64;
/** A region that takes fewer elements than this at a time from memory wastes the bandwidth. */
const LEAST_STRETCH = 512;

/** Cuts a call into regions by its shape and strides alone, so no result depends on who runs them. */
export function splitCall({ caller, x, others, kept, dims, definition }: Call): Split {
  const { shape } = x;
  const [{ strides }] = sourceOf(caller, shape, [x, ...others].map(expressionOf)).leaves;
  const wanted = Math.min(MOST_REGIONS, Math.ceil(x.length / REGION_ELEMENTS));
  const sizeOf = (dim: number): number => Math.min(wanted, shape[dim]);
  const usefulOf = (dim: number): number =>
    Math.min(sizeOf(dim), Math.floor((shape[dim] * Math.abs(strides[dim])) / LEAST_STRETCH));
  const bestOf = (choices: readonly number[], worth: (dim: number) => number): number | undefined =>
    choices.toSorted(
      (a, b) => worth(b) - worth(a) || Math.abs(strides[b]) - Math.abs(strides[a]),
    )[0];

  // A streaming reduction is bound by memory, and any other by the work on each lane.
  const worth = merges(definition) ? usefulOf : sizeOf;
  const ofKept = bestOf(kept, worth);
  const enough = ofKept !== undefined && worth(ofKept) >= Math.min(wanted, 16);
  const dim = enough || !merges(definition) ? ofKept : bestOf([...kept, ...dims], worth);
  const origin = shape.map(() => 0);
  if (dim === undefined) return { regions: [{ origin, shape }], merged: false };
  const count = Math.max(1, worth(dim));
  const edge = (i: number): number => Math.floor((i * shape[dim]) / count);
  const regions = Array.from({ length: count }, (_, i) => ({
    origin: origin.with(dim, edge(i)),
    shape: shape.with(dim, edge(i + 1) - edge(i)),
  }));
  return { regions, merged: dims.includes(dim) };
}
