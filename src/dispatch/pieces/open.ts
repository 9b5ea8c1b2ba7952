/** Opens a stored state. A checksum shows only that nothing has changed it, so each part is checked too. */
import {
  checkBoolean,
  checkCount,
  checkDtype,
  checkList,
  checkOptions,
  checkString,
} from '../../core/checks.js';
import { wrongKind, wrongValue } from '../../core/errors.js';
import { checkDims, checkOrder, checkShape, lengthOf } from '../../core/shape.js';
import type { Candidate } from '../../kernels/lanes/lane.js';
import type { Definition } from '../reduce/definition.js';
import type { Columns, Merger } from './merger.js';
import { checkEncoded, checksumOf } from './plain.js';
import type { PartialState } from './stored.js';

/** Runs `read`. Whatever it finds wrong with a part, the state as a whole is a wrong value. */
function reading<T>(caller: string, name: string, read: (damaged: string) => T): T {
  const damaged = `${caller}: ${name} is damaged`;
  try {
    return read(damaged);
  } catch (cause) {
    const { message } = cause as Error;
    throw new RangeError(message.startsWith(damaged) ? message : `${damaged}: ${message}`, {
      cause,
    });
  }
}

function isIntact({ checksum, ...rest }: PartialState): boolean {
  try {
    return checksum === checksumOf(rest);
  } catch {
    // It holds what no state does, such as a cycle.
    return false;
  }
}

function checkHeader(caller: string, state: PartialState): void {
  checkString(caller, 'reduction', state.reduction);
  checkBoolean(caller, 'custom', state.custom);
  checkDtype(caller, 'dtype', state.dtype);
  checkDtype(caller, 'resultDtype', state.resultDtype);
  checkOrder(caller, 'order', state.order);
  const shape = checkShape(caller, 'shape', state.shape);
  const dims = checkList(caller, 'dims', state.dims, checkCount);
  checkDims(caller, 'dims', dims, shape.length + dims.length);
  const { length } = checkList(caller, 'laneShape', state.laneShape, checkCount);
  // Pieces whose lanes differ in shape merge into a flat lane.
  if (length !== dims.length && !(length === 1 && dims.length > 1))
    throw wrongValue(caller, 'laneShape', 'one size for each of dims', state.laneShape);
}

/** Checks all that can be known of a state without its reduction. */
export function checkState(caller: string, name: string, value: unknown): PartialState {
  const state = value as PartialState;
  if (typeof value !== 'object' || value === null || !('version' in value)) {
    throw wrongKind(caller, name, 'a state from partial or merge', value);
  }
  if (state.version !== 1) throw wrongValue(caller, `the version of ${name}`, '1', state.version);
  if (!isIntact(state))
    throw new RangeError(`${caller}: ${name} is damaged: its checksum does not match`);
  reading(caller, name, (damaged) => checkHeader(damaged, state));
  return state;
}

function checkKeys(caller: string, name: string, value: unknown, keys: readonly string[]): void {
  const own = typeof value === 'object' && value !== null ? Object.keys(value) : [];
  if (own.length !== keys.length || !keys.every((key) => own.includes(key)))
    throw wrongValue(caller, `the keys of ${name}`, keys.join(', '), own);
}

/** Throws unless the options and the arguments of the state are those of the reduction. */
export function checkFits(
  caller: string,
  name: string,
  { options, args, shape }: PartialState,
  definition: Definition,
): void {
  const { checks } = definition;
  reading(caller, name, (damaged) => {
    const own = Object.keys(definition.defaults ?? {});
    const optional = ['minCount', 'weights'].filter((key) => key in Object(options));
    checkKeys(damaged, 'options', options, ['skipNaN', ...own, ...optional]);
    checkOptions(damaged, checkEncoded(damaged, 'options', options), checks);
    const count = definition.args?.length ?? 0;
    if (!Array.isArray(args) || args.length !== count)
      throw wrongValue(damaged, 'args', `a list of length ${count}`, args);
    for (const values of args) {
      const { length } = checkList(damaged, 'each of args', values, checkEncoded);
      if (length !== 1 && length !== lengthOf(shape))
        throw wrongValue(damaged, 'each of args', 'one value, or one a lane', values);
    }
  });
}

/** Whether a value can be an entry of the field, in lanes of `length` elements. */
function entryTest(merger: Merger, field: string, length: number): (value: unknown) => boolean {
  const isWhole = (value: unknown, least: number, most: number): boolean =>
    Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
  if (field === 'taking part') return (value) => isWhole(value, 0, length);
  if (!merger.numeric) {
    return (value) =>
      merger.isState?.(value) !== false &&
      (!merger.positioned || value === null || isWhole((value as Candidate)?.index, 0, length - 1));
  }
  if (merger.positioned && field.endsWith('position'))
    return (value) => isWhole(value, -1, length - 1);
  if (field === 'count') return (value) => isWhole(value, 0, length);
  return (value) => typeof value === 'number';
}

/** The fields of a state, once they are known to be those that `merger` works on. */
export function columnsOf(
  caller: string,
  name: string,
  { fields, shape, laneShape }: PartialState,
  merger: Merger,
): Columns {
  const [lanes, laneLength] = [lengthOf(shape), lengthOf(laneShape)];
  return reading(caller, name, (damaged) => {
    checkKeys(damaged, 'fields', fields, merger.fields);
    return merger.fields.map((field) => {
      const [stored, label] = [fields[field], `fields.${field}`];
      if (!Array.isArray(stored) || stored.length !== lanes)
        throw wrongValue(damaged, label, `a list of length ${lanes}, one entry a lane`, stored);
      const isEntry = entryTest(merger, field, laneLength);
      const column = merger.numeric ? new Float64Array(lanes) : new Array(lanes);
      for (let lane = 0; lane < lanes; lane++) {
        const entry = checkEncoded(damaged, label, stored[lane]);
        if (!isEntry(entry))
          throw wrongValue(
            damaged,
            `${label}[${lane}]`,
            `possible for ${laneLength} elements`,
            entry,
          );
        column[lane] = entry;
      }
      return column;
    });
  });
}
