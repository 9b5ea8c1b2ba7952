import { checkHeap } from '../../core/limits.js';
import type { Lane } from './lane.js';

/** No engine holds a longer string. V8 stops at a quarter of it. */
const LONGEST_STRING = 2 ** 31;

/** What a string takes beside its characters, with its place in the result. */
const STRING_BYTES = 24;

function tooLong(length: number): RangeError {
  return new RangeError(
    `join: the result for a lane of ${length} elements is too long for a string`,
  );
}

/** Throws unless there is room for `lanes` strings, of `length` elements and at least `characters` each. */
export function checkJoinable(lanes: number, length: number, characters: number): void {
  if (lanes > 0 && characters > LONGEST_STRING) throw tooLong(length);
  checkHeap('join', 'the result', lanes * (STRING_BYTES + characters));
}

/** Makes a function that joins the lanes of one call, and stops before their text fills the heap. */
export function laneJoiner(): (lane: Lane, args: readonly unknown[]) => string {
  let written = 0;
  const count = (characters: number): void => {
    written += characters;
    checkHeap('join', 'the result', written);
  };
  return (lane, [separator]) => {
    const text = joinLane(lane, separator as string, count);
    if (text === undefined) throw tooLong(lane.length);
    return text;
  };
}

/** The lane as `Array.prototype.join` writes it, or `undefined` if that is too long for a string. */
function joinLane(
  lane: Lane,
  separator: string,
  count: (characters: number) => void,
): string | undefined {
  if (!lane.filtered && (lane.length - 1) * separator.length > LONGEST_STRING) return undefined;
  let text: string | undefined;
  const parts: string[] = [];
  // In batches, so that the parts of a long lane are never all held at once.
  const overflows = (): boolean => {
    const characters = parts.reduce((total, part) => total + part.length + separator.length, 0);
    if (characters > LONGEST_STRING) return true;
    // A lane of one element gives that string itself, and no copy.
    if (lane.length > 1) count(characters);
    try {
      const batch = parts.splice(0).join(separator);
      text = text === undefined ? batch : text + separator + batch;
      return false;
    } catch {
      return true;
    }
  };
  const stopped = lane.visit((value) => parts.push(`${value ?? ''}`) === 4096 && overflows());
  return stopped >= 0 || (parts.length > 0 && overflows()) ? undefined : (text ?? '');
}
