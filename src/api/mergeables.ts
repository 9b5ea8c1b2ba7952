import type { Engine } from '../dispatch/define.js';

/** Custom reductions with states, by name, which is all that a stored state knows of them. The latest wins. */
export const customMergeables = new Map<string, Engine>();
