export {
  abs,
  add,
  ceil,
  clip,
  divide,
  floor,
  maximum,
  minimum,
  multiply,
  negative,
  round,
  signum,
  sqrt,
  square,
  subtract,
} from './arithmetic.js';
export { type DecodeOptions, decode } from './decode.js';
export { lazy } from './lazy.js';
export {
  equal,
  greater,
  greaterEqual,
  isfinite,
  isnan,
  less,
  lessEqual,
  logicalAnd,
  logicalNot,
  logicalOr,
  notEqual,
  where,
} from './logic.js';
export { map } from './map.js';
export { cos, exp, expm1, log, log1p, power, sin, tanh } from './math.js';
export { polyval } from './polyval.js';
