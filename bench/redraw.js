// Redraws the performance page and its chart from docs/performance.json, without measuring.
import { DOCS, redraw } from './publish/figures.js';

console.log(`Wrote ${redraw(process.argv[2] ?? DOCS)}.`);
