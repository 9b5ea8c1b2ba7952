/** The operands of every axis. The index is a lane's in the result, or a position in the lane. */
export const DATA = 0;
export const MASK = 1;
export const INDEX = 2;

/** A number for each operand. */
export type Offsets = readonly number[];
