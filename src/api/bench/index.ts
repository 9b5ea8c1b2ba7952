export { type BenchmarkOptions, type BenchmarkRow, benchmark } from './benchmark.js';
export {
  type KernelFailure,
  type Verification,
  type VerifyOptions,
  verifyKernel,
} from './verify.js';
