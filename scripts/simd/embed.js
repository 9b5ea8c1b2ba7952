// Writes WebAssembly binaries as TypeScript strings, which src/kernels/simd/spelling.ts reads.
//
// Each byte is one character, so gzip finds what the binaries have in common, which base64 hides.
// A byte is the character with its code, or with 256 more where that one has another meaning.
import { HOLE_BYTES, NOP } from './template.js';

/**
 * The characters for the bytes from -4 (0xFC) to 34: prefixes, small numbers and the instructions on
 * locals. Any distinct characters would do, but for digits, quotes, a backslash and a space. These are
 * from a search for the smallest gzipped bundle of the sum: common bytes get what is common in code.
 */
const ALPHABET = 'Y(>!=eros[+:)fh&.*};?dLXUTZ#CBRxz%V^,ui';
const FIRST_BYTE = -4;
const HEADER = '// Built by scripts/build-simd.js.\n';

function letterOf(byte) {
  const own = String.fromCharCode(byte);
  const isTaken = /[\d "\\]/.test(own) || ALPHABET.includes(own);
  return ALPHABET[(byte - FIRST_BYTE) & 255] ?? (isTaken ? String.fromCharCode(256 + byte) : own);
}

const spell = (bytes) => bytes.map(letterOf).join('');

/** A digit is a hole, and a space the flag that says whether the imported memory is shared. */
function spellCode({ code, names }) {
  const letters = code.map((item) =>
    names?.includes(item) ? names.indexOf(item) : letterOf(item),
  );
  // The flag follows the memory's name and its kind.
  letters[Buffer.from(code).indexOf('memory\x02') + 7] = ' ';
  return letters.join('');
}

function moduleText(name, binaries) {
  const prefix = name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  const codes = new Map();
  function expressionOf(variant) {
    const code = spellCode(variant);
    if (!codes.has(code)) codes.set(code, `${prefix}Code${codes.size}`);
    if (!variant.fillings) return codes.get(code);
    const fillings = JSON.stringify(variant.fillings.map(spell).join(' '));
    return `/* @__PURE__ */ fill(${codes.get(code)}, ${fillings})`;
  }
  const entries = Object.entries(binaries).map(
    ([dtype, variants]) => `  ${dtype}: [${variants.map(expressionOf).join(', ')}],\n`,
  );
  const constants = [...codes].map(
    ([code, own]) => `const ${own}: string = ${JSON.stringify(code)};\n`,
  );
  return `${constants.join('')}export const ${prefix}Binaries = {\n${entries.join('')}};\n`;
}

/** The texts of two modules. One has all the binaries, of which a bundler drops the unused. */
export function embed(compiled) {
  const modules = Object.entries(compiled).map(([name, { binaries }]) =>
    moduleText(name, binaries),
  );
  const terms = Object.entries({
    ALPHABET,
    FIRST_BYTE,
    HOLE_BYTES,
    NOP: letterOf(NOP),
    UNSHARED: letterOf(1),
    SHARED: letterOf(3),
  }).map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`);
  return {
    'binaries.ts': `${HEADER}import { fill } from '../spelling.js';\n${modules.join('')}`,
    'terms.ts': `${HEADER}${terms.join('')}`,
  };
}
