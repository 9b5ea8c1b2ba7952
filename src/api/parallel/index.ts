export { createPool, type Pool } from './pool.js';
export { share } from './share.js';
