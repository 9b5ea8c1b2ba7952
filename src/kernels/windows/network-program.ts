import { networkOf } from './network.js';

/** A network as assembly/windows/window-network.ts reads it. */
export interface Program {
  readonly code: Uint32Array;
  /** The working space that it needs after the code. */
  readonly bytes: number;
}

/** A network grows faster with the window than heaps do, and beats them up to this width. */
const WIDEST = 1024;
/** Making one takes as long as heaps do on about this many windows' worth of values. */
const WORTHWHILE = 512;
const SLOT_BYTES = 64;

let latest = { window: 0, position: 0, served: 0, program: undefined as Program | undefined };

/** The program for a call on `length` values, once it and the like calls before it would repay one. */
export function networkProgramOf(
  window: number,
  position: number,
  length: number,
): Program | undefined {
  if (latest.window !== window || latest.position !== position)
    latest = { window, position, served: 0, program: undefined };
  latest.served += length;
  if (!latest.program && window <= WIDEST && latest.served >= WORTHWHILE * window) {
    const { batch, slots, exchanges, outputs } = networkOf(window, position);
    const code = new Uint32Array(2 + exchanges.length + outputs.length);
    code.set([batch, exchanges.length / 4]);
    code.set(
      exchanges.concat(outputs).map((slot) => SLOT_BYTES * slot),
      2,
    );
    latest.program = { code, bytes: SLOT_BYTES * (slots + 2) };
  }
  return latest.program;
}
