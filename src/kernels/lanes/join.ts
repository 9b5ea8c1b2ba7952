import type { Lane } from './lane.js';

/** No engine holds a longer string. V8 stops at a quarter of it. */
const LONGEST_STRING = 2 ** 31;

/** The lane as `Array.prototype.join` writes it, or `undefined` if that is too long for a string. */
export function joinLane(lane: Lane, separator: string): string | undefined {
  if (!lane.filtered && (lane.length - 1) * separator.length > LONGEST_STRING) return undefined;
  let text: string | undefined;
  const parts: string[] = [];
  // In batches, so that the parts of a long lane are never all held at once.
  const overflows = (): boolean => {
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
