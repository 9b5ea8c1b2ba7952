/** Wraps the body of one function in a WebAssembly module. */
import type { Code } from '../../../core/lazy/operation.js';
import { unsigned } from './instructions.js';

export interface FunctionCode {
  /** Its locals, which follow three i32 parameters: so many of i32, then so many vectors. */
  readonly integers: number;
  readonly vectors: number;
  /** The functions of `Math` that it calls by number, each with its count of operands. */
  readonly imports: readonly (readonly [name: string, operands: number])[];
  /** It leaves an i32. */
  readonly body: Code;
}

const [I32, F64, V128, FUNCTION] = [0x7f, 0x7c, 0x7b, 0x60];

const sized = (bytes: Code): Code => unsigned(bytes.length).concat(bytes);
const list = (items: Code[]): Code => unsigned(items.length).concat(...items);
const text = (name: string): Code => sized([...name].map((letter) => letter.charCodeAt(0)));
const section = (id: number, items: Code[]): Code => [id].concat(sized(list(items)));

/** A module that imports `env.memory`, and exports the function as `run`. */
export function moduleOf(
  { integers, vectors, imports, body }: FunctionCode,
  shared: boolean,
): Uint8Array<ArrayBuffer> {
  // The type of a function of `Math` has the number of its operands.
  const types = [
    [FUNCTION, 3, I32, I32, I32, 1, I32],
    [FUNCTION, 1, F64, 1, F64],
    [FUNCTION, 2, F64, F64, 1, F64],
  ];
  const memory = [...text('env'), ...text('memory'), 2, shared ? 3 : 1, 0, ...unsigned(65536)];
  const functions = imports.map(([name, type]) => [...text('Math'), ...text(name), 0, type]);
  const locals = list([
    [...unsigned(integers), I32],
    [...unsigned(vectors), V128],
  ]);
  return new Uint8Array(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, types),
      section(2, [memory, ...functions]),
      section(3, [[0]]),
      section(7, [[...text('run'), 0, imports.length]]),
      section(10, [sized(locals.concat(body, 0x0b))]),
    ),
  );
}
