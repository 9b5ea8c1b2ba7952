/** Makes the function `name` and its `assign`. `run` gets the name for its errors, and all the arguments. */
export function assignable<Signature>(
  name: string,
  run: (caller: string, given: unknown[], assigns: boolean) => unknown,
): Signature {
  const plain = (...given: unknown[]): unknown => run(name, given, false);
  const assign = (...given: unknown[]): unknown => run(`${name}.assign`, given, true);
  return Object.assign(Object.defineProperty(plain, 'name', { value: name }), {
    assign,
  }) as Signature;
}
