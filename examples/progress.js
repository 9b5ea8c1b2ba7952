/** An `onProgress` that draws a bar. */
export function showProgress({ done, total }) {
  const bar = '█'.repeat((30 * done) / total).padEnd(30, '░');
  if (process.stdout.isTTY || done === total)
    process.stdout.write(`\r${bar} ${done} of ${total} chunks`);
}
