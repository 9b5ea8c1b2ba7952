/** Reads binaries as scripts/simd/embed.js spells them, a character a byte. */
import { ALPHABET, FIRST_BYTE, HOLE_BYTES, NOP, SHARED, UNSHARED } from './compiled/terms.js';

/** A variant of a template: each digit is a hole, for that one of the `fillings`. */
export function fill(template: string, fillings: string): string {
  const each = fillings.split(' ');
  return template.replace(/\d/g, (hole) => each[+hole].padEnd(HOLE_BYTES, NOP));
}

/** A space stands for the flag that says whether the imported memory is shared. */
export function bytesOf(binary: string, shared: boolean): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(binary.replace(' ', shared ? SHARED : UNSHARED), (letter) =>
    ALPHABET.includes(letter) ? ALPHABET.indexOf(letter) + FIRST_BYTE : letter.charCodeAt(0),
  );
}
