let seed: number | undefined;

/**
 * What every hash table mixes into its keys, so that no data can be made to collide. No result depends
 * on it. It is drawn at the first use, since some hosts refuse random numbers while a module loads.
 */
export function hashSeed(): number {
  seed ??= Math.floor(Math.random() * 2 ** 30);
  return seed;
}
