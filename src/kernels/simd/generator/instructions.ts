/** The WebAssembly instructions that generated loops use, and how each is encoded. */
import type { Code, Instruction } from '../../../core/lazy/operation.js';

/** A number that is not negative, in LEB128. */
export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

/** An i32 constant that is not negative. Its encoding is signed, so the last byte leaves bit 6 clear. */
export function integer(value: number): Code {
  const bytes = unsigned(value);
  const last = bytes.length - 1;
  return [0x41, ...(bytes[last] & 64 ? [...bytes.with(last, bytes[last] | 128), 0] : bytes)];
}

export const get = (local: number): Code => [0x20, ...unsigned(local)];
export const set = (local: number, value: Code): Code => [...value, 0x21, ...unsigned(local)];
export const plus = (a: Code, b: Code): Code => [...a, ...b, 0x6a];
export const minus = (a: Code, b: Code): Code => [...a, ...b, 0x6b];
export const times = (a: Code, b: Code): Code => [...a, ...b, 0x6c];
export const over = (a: Code, b: Code): Code => [...a, ...b, 0x6e];
export const least = (a: Code, b: Code): Code => [...b, ...a, ...atLeast(a, b), 0x1b];
export const atLeast = (a: Code, b: Code): Code => [...a, ...b, 0x4f];
export const loadInteger = (address: Code, offset: number): Code => [
  ...address,
  0x28,
  0,
  ...unsigned(offset),
];

/** `while (condition) body`, with the test at the end, where V8 moves constants out of the loop. */
export function repeatWhile(condition: Code, body: Code): Code {
  return [...condition, 0x04, 0x40, 0x03, 0x40].concat(body, condition, 0x0d, 0, 0x0b, 0x0b);
}

/** A vector instruction, after its operands. */
export function simd(opcode: number, ...operands: Code[]): Code {
  return ([] as number[]).concat(...operands, 0xfd, unsigned(opcode));
}

/** A vector load or store. Its first operand is the address, and `lane` is for those that take one. */
export function access(opcode: number, operands: Code[], offset: number, ...lane: number[]): Code {
  return [...simd(opcode, ...operands), 0, ...unsigned(offset), ...lane];
}

/** Picks four 32-bit lanes out of the eight of two vectors. */
export function shuffle(a: Code, b: Code, lanes: readonly number[]): Code {
  return [...simd(0x0d, a, b), ...lanes.flatMap((lane) => [0, 1, 2, 3].map((i) => 4 * lane + i))];
}

export const LOAD = 0x00;
export const STORE = 0x0b;
export const LOAD_32 = 0x5c;
export const LOAD_64 = 0x5d;
/** These three are for one byte. The next three opcodes are for two, four and eight. */
export const LOAD_SPLAT = 0x07;
export const LOAD_LANE = 0x54;
export const STORE_LANE = 0x58;
export const SPLAT_FLOAT64 = 0x14;
export const EXTRACT_FLOAT64 = 0x21;
export const REPLACE_FLOAT64 = 0x22;
export const ANY_TRUE = 0x53;
export const DEMOTE = 0x5e;
export const PROMOTE = 0x5f;
export const NOT_EQUAL_INT32 = 0x38;
export const ABS_INT8 = 0x60;
export const NARROW_INT16 = 0x65;
export const NARROW_INT32 = 0x85;
/** These two are signed. The opcode two further on is unsigned. */
export const WIDEN_INT8 = 0x87;
export const WIDEN_INT16 = 0xa7;
export const INT32_TO_FLOAT32 = 0xfa;
export const INT32_TO_FLOAT64 = 0xfe;
export const UINT32_TO_FLOAT64 = 0xff;

export const EQUAL: Instruction = [0x41, 0x47];
export const NOT_EQUAL: Instruction = [0x42, 0x48];
export const LESS: Instruction = [0x43, 0x49];
export const LESS_EQUAL: Instruction = [0x45, 0x4b];
export const NOT: Instruction = [0x4d, 0x4d];
export const AND: Instruction = [0x4e, 0x4e];
export const OR: Instruction = [0x50, 0x50];
/** Of `a`, `b` and a mask: `a` where the mask is set. */
export const SELECT: Instruction = [0x52, 0x52];
export const CEIL: Instruction = [0x67, 0x74];
export const FLOOR: Instruction = [0x68, 0x75];
export const NEAREST: Instruction = [0x6a, 0x94];
export const SHIFT_LEFT: Instruction = [0xab, 0xcb];
export const SHIFT_RIGHT: Instruction = [0xad, 0xcd];
export const ADD_BITS: Instruction = [0xae, 0xce];
export const SUBTRACT_BITS: Instruction = [0xb1, 0xd1];
export const ABS: Instruction = [0xe0, 0xec];
export const NEGATE: Instruction = [0xe1, 0xed];
export const SQRT: Instruction = [0xe3, 0xef];
export const ADD: Instruction = [0xe4, 0xf0];
export const SUBTRACT: Instruction = [0xe5, 0xf1];
export const MULTIPLY: Instruction = [0xe6, 0xf2];
export const DIVIDE: Instruction = [0xe7, 0xf3];
export const MIN: Instruction = [0xe8, 0xf4];
export const MAX: Instruction = [0xe9, 0xf5];
/** Faster than those two. They give the first operand where either is NaN. */
export const LESSER: Instruction = [0xea, 0xf6];
export const GREATER: Instruction = [0xeb, 0xf7];
