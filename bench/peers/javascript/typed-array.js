// What a typed array does with its own methods.

export const version = `(V8 ${process.versions.v8})`;

const OPERATIONS = {
  sum: (values) => values.reduce((total, value) => total + value, 0),
  max: (values) => values.reduce((largest, value) => Math.max(largest, value)),
  indexOf: (values, value) => values.indexOf(value),
  median(values) {
    const sorted = values.toSorted();
    return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  },
};

export function select({ operation, view, dims, argument }) {
  const reduce = OPERATIONS[operation];
  if (!reduce || view || dims) return undefined;
  return (values) => () => reduce(values, argument);
}
