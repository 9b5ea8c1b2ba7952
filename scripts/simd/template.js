// A kernel that imports operations.ts is a template: it is compiled once for all its variants, with
// a hole wherever it calls an operation, and a variant is only the instructions for the holes. That
// keeps the binaries small, and leaves no calls, which the V8 of Node 20 would not inline.
// src/kernels/simd/spelling.ts fills the holes.
import { compile, compileVariant, importsOf, read } from './compile.js';

/** A filling is padded to this many bytes, so the sizes in the template hold for every variant. */
export const HOLE_BYTES = 40;
/** A hole is written as a digit. */
const MOST_OPERATIONS = 10;
export const NOP = 1;

let loaded;
const loadWabt = () => (loaded ??= import('wabt').then(({ default: load }) => load()));

async function disassemble(binary) {
  const module = (await loadWabt()).readWasm(Uint8Array.from(binary), {});
  module.generateNames();
  module.applyNames();
  return module.toText({ inlineExport: true });
}

/** Nothing is validated, so the text may be a template or a fragment. */
async function assemble(text) {
  return Buffer.from((await loadWabt()).parseWat('', text).toBinary({}).buffer);
}

export const isTemplate = (source) => read(source).includes("from './operations'");

/** The names of the operations that a source calls, and its code: bytes, and for a hole such a name. */
export async function compileTemplate(source) {
  if (importsOf(source, ['operations']).has('variant'))
    throw new Error(
      `${source}.ts is a template, so only operations.ts may tell it its variant; it imports variant.ts, perhaps through vector.ts`,
    );
  const signatures = read('operations').matchAll(/^export (function [^{]+) \{$/gm);
  const operations = [...signatures].map(([, own]) => `export declare ${own};`).join('\n');
  // The optimizer would not inline a helper that has calls in it, so each without a loop is marked.
  const inlining = read(source).replace(/^function .+?^\}/gms, (helper) =>
    /\b(for|while) \(/.test(helper) ? helper : `@inline ${helper}`,
  );
  const text = await disassemble(await compile(source, { operations, [source]: inlining }));
  const names = [...text.matchAll(/\(import "operations" "(\w+)"/g)].map(([, name]) => name);
  if (names.length > MOST_OPERATIONS)
    throw new Error(`${source}.ts calls more than ${MOST_OPERATIONS} operations`);
  const marker = (name) => `i32.const ${names.indexOf(name)}${' nop'.repeat(HOLE_BYTES - 2)}`;
  const marked = await assemble(
    text
      .replace(/^ *\((import "operations"|type) .*$|\(type \$\w+\)/gm, '')
      .replace(/call \$operations\.(\w+)/g, (_, name) => marker(name)),
  );
  const padding = Buffer.alloc(HOLE_BYTES - 2, NOP);
  const code = [];
  for (let at = 0; at < marked.length; ) {
    const isHole = padding.equals(marked.subarray(at + 2, at + HOLE_BYTES)) && marked[at] === 0x41;
    code.push(isHole ? names[marked[at + 1]] : marked[at]);
    at += isHole ? HOLE_BYTES : 1;
  }
  return { names, code };
}

/** The instructions of a function, made to take their arguments from the stack. */
function inlined(name, text) {
  const [header, ...lines] = text.trim().replace(/\)+$/, '').split(/\n\s*/);
  let taken = 0;
  while (lines[taken] === `local.get $p${taken}`) taken++;
  const body = lines.slice(taken);
  if (body.some((line) => /local|global|call|return/.test(line)))
    throw new Error(
      `operations.ts: ${name} must be one expression that reads its parameters first, once and in order`,
    );
  const parameters = header.split('(param ').length - 1;
  return `${'drop '.repeat(parameters - taken)}${body.join(' ')}`;
}

/** The bytes of some instructions: all that a module with them has more than one without. */
async function bytesOf(instructions) {
  const moduleOf = (body) => assemble(`(module (memory 0) (func ${body}))`);
  const { length } = await moduleOf('');
  return [...(await moduleOf(instructions)).subarray(length - 1, -1)];
}

/** A variant of a template: the same, with the bytes for each of its operations. */
export async function compileFillings({ names, code }, constants) {
  const text = await disassemble(await compileVariant('operations', constants));
  const functions = text.split(/^ {2}(?=\()/m);
  const fillings = [];
  for (const name of names) {
    const own = functions.find((candidate) => candidate.includes(`(export "${name}")`));
    const bytes = await bytesOf(inlined(name, own));
    if (bytes.length > HOLE_BYTES)
      throw new Error(`operations.ts: ${name} takes more than ${HOLE_BYTES} bytes`);
    fillings.push(bytes);
  }
  // At run time a binary that is not valid would only be passed over for the JavaScript kernel.
  const padded = (bytes) => [...bytes, ...Array(HOLE_BYTES - bytes.length).fill(NOP)];
  const filled = code.flatMap((item) =>
    names.includes(item) ? padded(fillings[names.indexOf(item)]) : item,
  );
  await WebAssembly.compile(Uint8Array.from(filled));
  return { names, code, fillings };
}
