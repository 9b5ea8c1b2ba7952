import manifest from '../../package.json';

/** The names that users import the package by. */
export const ENTRIES = Object.keys(manifest.exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => manifest.name + path.slice(1));
