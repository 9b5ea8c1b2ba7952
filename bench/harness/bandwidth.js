import { formatNumber, formatSize } from './format.js';
import { measure } from './timing.js';

/** Bytes a second that one thread reads from a buffer as large as `size` float64 values. */
export function measureBandwidth(size) {
  // Not zeros: pages that were never written all map to one page, which stays in cache.
  const bytes = Buffer.alloc(size * Float64Array.BYTES_PER_ELEMENT, 1);
  return bytes.length / measure(() => bytes.indexOf(2)).seconds;
}

export function describeBandwidths(bandwidths) {
  const figures = bandwidths.map(
    ({ size, bandwidth }) => `${formatNumber(bandwidth / 1e9)} GB/s at ${formatSize(size)}`,
  );
  return (
    `One thread reads ${figures.join(' and ')} float64 values, by \`Buffer.indexOf\` (the C ` +
    "library's vectorised `memchr`) looking for an absent byte."
  );
}
