/**
 * Writes one loop for a whole expression. The function is `run(parameters, rows, n)`, for a block of
 * `rows` runs of `n` elements. It reads and writes nothing beyond them.
 */

import { type DType, sizeOf } from '../../../core/dtypes.js';
import type { Code, Operation, Vectors } from '../../../core/lazy/operation.js';
import * as wasm from './instructions.js';
import type { FunctionCode } from './module.js';
import { convert, load, type Place, type Quad, store, type Widths } from './quad.js';
import { addAcross, addAlong, GROUP, storeTotal, type Totals } from './totals.js';

const { get, set, integer, plus, times, simd } = wasm;

/** Elements in memory. In a run they lie side by side, a step apart, or all in one place. */
export interface Stream {
  readonly dtype: DType;
  readonly spacing: 'adjacent' | 'stepped' | 'repeated';
}

/** An operation on earlier values. */
export interface Step {
  readonly operation: Operation;
  readonly operands: readonly number[];
  readonly dtype: DType;
  readonly single: boolean;
}

/** The structure of an expression, with no addresses or constants. Values are numbered: inputs, then steps. */
export interface Program {
  readonly inputs: readonly Stream[];
  readonly steps: readonly Step[];
  /** Each is stored as `float64`, `float32` or `bool`, packed. */
  readonly outputs: readonly { readonly value: number; readonly dtype: DType }[];
  /** In place of their elements, the outputs get the totals of groups of them. Across, these are added to what is there. */
  readonly totals?: Totals | undefined;
  /** A value that is not stored. The function returns whether any element of it was true. */
  readonly probe?: number | undefined;
}

/**
 * Each input, and then each output, has three int32 parameters: its address, and the bytes between
 * its runs and between its elements.
 */
export const PARAMETER_BYTES = 12;

const [PARAMETERS, ROWS, LENGTH, ROW, LEFT, AFTER, FIRST_POINTER] = [0, 1, 2, 3, 4, 5, 6];
/** A body shorter than this is written four times over, which spreads the cost of a turn, and lets bytes be stored a vector at a time. */
const SHORT_BODY = 480;

function float64Bytes(value: number): Code {
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, value, true);
  return [...new Uint8Array(view.buffer)];
}

export function generate({ inputs, steps, outputs, totals, probe }: Program): FunctionCode {
  const streams: Stream[] = [
    ...inputs,
    ...outputs.map(
      ({ dtype }): Stream => ({
        dtype: totals ? 'float64' : dtype,
        spacing: totals === 'along' ? 'repeated' : 'adjacent',
      }),
    ),
  ];
  const pointerOf = (stream: number): number => FIRST_POINTER + 2 * stream;
  const stepOf = (stream: number): Code => get(pointerOf(stream) + 1);
  const found = pointerOf(streams.length);
  const imports: [string, number][] = [];
  const totalOf = (output: number): number => found + 1 + output;
  let locals = totalOf(outputs.length);
  /** What holds for a whole run is computed before its loops. */
  const beforeRun: Code[] = [];
  let statements = beforeRun;

  function keep(value: Code, into = statements): Code {
    into.push(set(locals, value));
    return get(locals++);
  }

  function vectorsOf(single: boolean): Vectors {
    const constants = new Map<number | '-0', Code>();
    return {
      single,
      apply: (instruction, ...operands) => simd(instruction[+!single], ...operands),
      keep: (value) => keep(value),
      constant(value) {
        const key = Object.is(value, -0) ? '-0' : value;
        if (!constants.has(key)) {
          const pair = simd(wasm.SPLAT_FLOAT64, [0x44, ...float64Bytes(value)]);
          const low = simd(wasm.DEMOTE, pair);
          constants.set(key, keep(single ? wasm.shuffle(low, low, [0, 0, 0, 0]) : pair, beforeRun));
        }
        return constants.get(key) as Code;
      },
      callMath(name, operands) {
        if (!imports.some(([known]) => known === name))
          imports.push([name as string, operands.length]);
        const call = [0x10, imports.findIndex(([known]) => known === name)];
        const [first, second] = [0, 1].map((lane) =>
          operands.flatMap((x) => [...simd(wasm.EXTRACT_FLOAT64, x), lane]).concat(call),
        );
        return [...simd(wasm.REPLACE_FLOAT64, simd(wasm.SPLAT_FLOAT64, first), second), 1];
      },
    };
  }
  const widths: Widths = [vectorsOf(false), vectorsOf(true)];

  /** Where an input's quad number `quad` lies. Without a number, it is one element four times. */
  function placeOf(input: number, quad?: number): Place {
    const address = get(pointerOf(input));
    const { dtype, spacing } = inputs[input];
    if (quad === undefined || spacing === 'repeated') return { addresses: Array(4).fill(address) };
    if (spacing === 'adjacent') return { address, offset: 4 * quad * sizeOf(dtype) };
    const at = (i: number): Code => plus(address, times(stepOf(input), integer(4 * quad + i)));
    return { addresses: [0, 1, 2, 3].map(at) };
  }

  const repeated = new Map<string, Quad>();

  /** Writes the steps for one quad. Gives a function from a value's number to it, in any form. */
  function computeQuad(quad?: number): (value: number, truths: boolean, single: boolean) => Quad {
    const results: Quad[] = [];
    const converted = new Map<string, Quad>();

    function formOf(value: number, truths: boolean, single: boolean): Quad {
      const isRepeated = inputs[value]?.spacing === 'repeated';
      const known = isRepeated ? repeated : converted;
      const key = `${value} ${truths} ${single}`;
      if (!known.has(key)) {
        const current = statements;
        if (isRepeated) statements = beforeRun;
        const own =
          results[value] ?? load(widths, inputs[value].dtype, placeOf(value, quad), single);
        known.set(key, convert(widths, own, truths, single));
        statements = current;
      }
      return known.get(key) as Quad;
    }

    for (const [i, { operation, operands, dtype, single }] of steps.entries()) {
      const { conditions = 0, result } = operation;
      const given = operands.map((value, k) => formOf(value, k < conditions, single).vectors);
      const vectors = given[0].map((_, half) => {
        const own = given.map((operand) => operand[half]);
        return keep(operation.vector?.(widths[+single], own) as Code);
      });
      const computed = { truths: result === 'bool', vectors };
      results[inputs.length + i] =
        dtype === 'float32' ? convert(widths, computed, false, true) : computed;
    }
    return formOf;
  }

  /** The loop that takes `count` elements a turn: 16, 4 or 1. */
  function loopOf(count: number): Code {
    const body: Code[] = [];
    statements = body;
    const quads = (count === 16 ? [0, 1, 2, 3] : [count === 4 ? 0 : undefined]).map(computeQuad);
    for (const [i, { value, dtype }] of outputs.entries()) {
      const forms = quads.map((formOf) => formOf(value, dtype === 'bool', dtype !== 'float64'));
      const address = get(pointerOf(inputs.length + i));
      if (totals === 'along')
        body.push(set(totalOf(i), addAlong(widths, get(totalOf(i)), forms, count)));
      else if (totals)
        body.push(store('float64', addAcross(widths, address, forms), address, count));
      else body.push(store(dtype, forms, address, count));
    }
    for (const formOf of probe === undefined ? [] : quads) {
      const [mask] = formOf(probe as number, true, true).vectors;
      body.push(set(found, widths[1].apply(wasm.OR, get(found), mask)));
    }
    for (const [i, { dtype, spacing }] of streams.entries()) {
      if (spacing === 'repeated') continue;
      const step = spacing === 'stepped' ? stepOf(i) : integer(sizeOf(dtype));
      body.push(set(pointerOf(i), plus(get(pointerOf(i)), times(step, integer(count)))));
    }
    body.push(set(LEFT, wasm.minus(get(LEFT), integer(count))));
    return wasm.repeatWhile(wasm.atLeast(get(LEFT), integer(count)), body.flat());
  }

  /** The loops over a run, or for totals along it over each stretch in turn. */
  function runOf(loops: Code): Code {
    if (totals !== 'along') return set(LEFT, get(LENGTH)).concat(loops);
    const flushes = outputs.flatMap(({ dtype }, i) => {
      const pointer = pointerOf(inputs.length + i);
      return storeTotal(widths, get(totalOf(i)), dtype === 'bool', get(pointer)).concat(
        set(totalOf(i), widths[0].constant(0)),
        set(pointer, plus(get(pointer), integer(8))),
      );
    });
    const stretch = set(LEFT, wasm.least(get(AFTER), integer(GROUP.along))).concat(
      set(AFTER, wasm.minus(get(AFTER), get(LEFT))),
      loops,
      flushes,
    );
    return set(AFTER, get(LENGTH)).concat(wasm.repeatWhile(get(AFTER), stretch));
  }

  for (const i of streams.keys()) {
    const parameter = (k: number): Code =>
      wasm.loadInteger(get(PARAMETERS), i * PARAMETER_BYTES + 4 * k);
    const isShared = totals === 'across' && i >= inputs.length;
    const row = isShared ? wasm.over(get(ROW), integer(GROUP.across)) : get(ROW);
    beforeRun.push(set(pointerOf(i), plus(parameter(0), times(parameter(1), row))));
    beforeRun.push(set(pointerOf(i) + 1, parameter(2)));
  }
  const loops = [loopOf(4), loopOf(1)];
  if (loops[0].length < SHORT_BODY) loops.unshift(loopOf(16));
  const run = runOf(([] as number[]).concat(...loops));
  const nextRow = set(ROW, plus(get(ROW), integer(1)));
  const rows = wasm.repeatWhile(
    wasm.atLeast(get(ROWS), plus(get(ROW), integer(1))),
    beforeRun.flat().concat(run, nextRow),
  );
  const body = rows.concat(simd(wasm.ANY_TRUE, get(found)));
  return { integers: found - ROW, vectors: locals - found, imports, body };
}
