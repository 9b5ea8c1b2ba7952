export * from './arithmetic.js';
export { type DecodeOptions, decode } from './decode.js';
export { lazy } from './lazy.js';
export * from './logic.js';
export { map } from './map.js';
export * from './math.js';
export { polyval } from './polyval.js';
