/** What `configure` sets, for this thread. `threads` is `undefined` until it is set or needed. */
export const settings: { simd: boolean; native: boolean; threads: number | undefined } = {
  simd: true,
  native: true,
  threads: undefined,
};
