import * as reductions from '../reductions/index.js';

/** A built-in reduction by its name, which is all that a stored state or a worker knows of it. */
export function builtInNamed(name: string): object | undefined {
  return Object.values(reductions).find((op) => op.name === name);
}
