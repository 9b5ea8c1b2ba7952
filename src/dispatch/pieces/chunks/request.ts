/** Checks what `reduceChunks` is asked for, as far as that can be done without its source. */
import {
  type Callback,
  type Check,
  checkBoolean,
  checkFunction,
  checkPositiveCount,
  numberCheck,
} from '../../../core/checks.js';
import { wrongKind } from '../../../core/errors.js';
import { settings } from '../../../core/settings.js';
import { checkRest, toReductions } from '../../groups/calls.js';
import type { Grouping } from '../../groups/grouping.js';
import { Groups } from '../../groups/groups.js';
import { toLabels } from '../../groups/labels.js';
import type { Options } from '../../options.js';
import type { Definition } from '../../reduce/definition.js';
import type { Control } from './watch.js';

/** A call on chunks, as data but for its reductions and any accessor. */
export interface Request {
  readonly caller: string;
  readonly definitions: readonly Definition[];
  /** What follows the source in the call, and the options of the reductions themselves. */
  readonly args: readonly unknown[];
  readonly options: Options;
  readonly groups?: ChunkGroups | undefined;
  readonly maxBytes: number;
  /** The setting when the call began. The two backends may round differently. */
  readonly simd: boolean;
}

export interface ChunkGroups {
  readonly grouping: Grouping;
  /** The shape of the labels. */
  readonly shape: readonly number[];
  readonly absolute: boolean;
}

export interface CheckedCall {
  readonly request: Request;
  readonly control: Control;
  /** How the source is to be read. */
  readonly decode: boolean;
  readonly transform: Callback | undefined;
  /** Puts the result of each reduction into the form that the caller gets. */
  asGiven(results: readonly unknown[]): unknown;
}

const checkSignal: Check<AbortSignal> = (caller, name, value) => {
  if (typeof (value as AbortSignal)?.throwIfAborted === 'function') return value as AbortSignal;
  throw wrongKind(caller, name, 'an AbortSignal', value);
};

const checkGroups: Check<Groups> = (caller, _name, value) =>
  value instanceof Groups ? value : new Groups(caller, toLabels(caller, value));

export const checkMaxBytes = /* @__PURE__ */ numberCheck('a number above 0', (bytes) => bytes > 0);

const CHECKS = {
  groups: checkGroups,
  absolute: checkBoolean,
  decode: checkBoolean,
  transform: checkFunction,
  maxBytes: checkMaxBytes,
  signal: checkSignal,
  onProgress: checkFunction,
  concurrency: checkPositiveCount,
};

type OwnOptions = { [Name in keyof typeof CHECKS]?: ReturnType<(typeof CHECKS)[Name]> };

/** An argument of a user's kernel may be an object, which is not to be taken for the options. */
function withOptionsLast(
  definitions: readonly Definition[],
  rest: readonly unknown[],
): readonly unknown[] {
  const counts = definitions.map(({ kernels, args }) => (kernels && args?.length) || 0);
  const count = Math.max(...counts);
  return count > 0 && rest.length >= count && rest[count] === undefined ? [...rest, {}] : rest;
}

/** `rest` is what follows the source. */
export function checkCall(caller: string, op: unknown, rest: readonly unknown[]): CheckedCall {
  const { definitions, asGiven } = toReductions(caller, op);
  const [args, given] = checkRest(caller, definitions, withOptionsLast(definitions, rest), CHECKS);
  const {
    groups,
    absolute,
    decode,
    transform,
    maxBytes = 2 ** 30,
    ...others
  } = given as Options & OwnOptions;
  const { signal, onProgress, concurrency, ...options } = others;
  if (groups && options.keepdims) {
    const takes = 'left out, since groups take the place of the dimension';
    throw wrongKind(caller, 'keepdims', takes, true);
  }
  if (absolute && !groups) throw wrongKind(caller, 'absolute', 'left out without groups', absolute);
  signal?.throwIfAborted();
  const isUnnamed = options.dim === undefined && options.dims === undefined;
  return {
    request: {
      caller,
      definitions,
      args,
      options: groups && isUnnamed ? { ...options, dims: [...groups.shape.keys()] } : options,
      groups: groups && {
        grouping: groups.newGrouping(),
        shape: groups.shape,
        absolute: absolute === true,
      },
      maxBytes,
      simd: settings.simd,
    },
    control: { signal, onProgress, concurrency },
    decode: decode !== false && !options.accessor,
    transform,
    asGiven: (results) =>
      groups ? { keys: [...groups.keys], values: asGiven(results) } : asGiven(results),
  };
}

/** The error for lanes that are too large to hold. `bytes` is what they are known to need. */
export function tooLargeToHold({ caller, maxBytes }: Request, bytes: number): RangeError {
  return new RangeError(
    `${caller}: the reduction needs whole lanes, whose chunks must fit in maxBytes (${maxBytes}); got ${bytes} bytes. Raise maxBytes, or store chunks that are smaller in the dimensions that are kept`,
  );
}
