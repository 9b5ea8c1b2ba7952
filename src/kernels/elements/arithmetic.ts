/** Combines `n` elements of each operand, leaving the results in the first. */
export type ElementKernel = (n: number, operands: readonly Float64Array[]) => void;

export const addKernel: ElementKernel = (n, [a, b]) => {
  for (let i = 0; i < n; i++) a[i] += b[i];
};

export const subtractKernel: ElementKernel = (n, [a, b]) => {
  for (let i = 0; i < n; i++) a[i] -= b[i];
};

export const multiplyKernel: ElementKernel = (n, [a, b]) => {
  for (let i = 0; i < n; i++) a[i] *= b[i];
};

export const divideKernel: ElementKernel = (n, [a, b]) => {
  for (let i = 0; i < n; i++) a[i] /= b[i];
};

export const signumKernel: ElementKernel = (n, [x]) => {
  for (let i = 0; i < n; i++) x[i] = Math.sign(x[i]);
};

/** Horner's rule, highest degree first. No coefficients make the polynomial 0. */
export function polynomialKernel(coefficients: Float64Array): ElementKernel {
  const leading = coefficients[0] ?? 0;
  return (n, [x]) => {
    for (let i = 0; i < n; i++) {
      let value = leading;
      for (let degree = 1; degree < coefficients.length; degree++)
        value = value * x[i] + coefficients[degree];
      x[i] = value;
    }
  };
}
