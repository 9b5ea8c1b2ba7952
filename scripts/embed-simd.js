// Writes WebAssembly binaries as TypeScript strings, which src/kernels/simd/loader.ts reads.
//
// Each byte is one character, so gzip finds what the binaries have in common, which base64 hides.
// Common bytes get the characters that are common in minified code, which gzip has short codes for;
// any other byte is the character 256 above it.
const LETTERS = [
  ..."tuenrosi(),.=;fc[]{}abhlmpdg0123456789jkqvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_+-*/<>&|?:#%^@~$'",
];
const FIRST_LETTER = 35;
const HEADER = '// Built by scripts/build-simd.js.\n';

/** The bytes of a module's binaries, most common first. */
function rankBytes(binaries) {
  const counts = Array(256).fill(0);
  for (const byte of Object.values(binaries).flat(2)) counts[byte]++;
  return [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
}

function spell(bytes, ranked) {
  const letters = bytes.map(
    (byte) => LETTERS[ranked.indexOf(byte)] ?? String.fromCharCode(256 + byte),
  );
  // The flag that says whether the imported memory is shared follows its name and its kind.
  letters[Buffer.from(bytes).indexOf('memory\x02') + 7] = ' ';
  return JSON.stringify(letters.join(''));
}

function moduleText(binaries, ranked) {
  const names = new Map();
  const entries = Object.entries(binaries).map(([dtype, list]) => {
    const own = list.map((bytes, skips) => {
      const text = spell(bytes, ranked);
      if (!names.has(text)) names.set(text, skips ? `${dtype}Skip` : dtype);
      return names.get(text);
    });
    return `${dtype}: [${own.join(', ')}]`;
  });
  const constants = [...names].map(([text, name]) => `const ${name}: string = ${text};\n`);
  return `${HEADER}${constants.join('')}export const binaries = { ${entries.join(', ')} };\n`;
}

/** The text of each file, by its name. */
export function embed(compiled) {
  // The smallest bundle holds the sum alone, so the alphabet is fitted to that.
  const ranked = rankBytes(compiled.sum.binaries);
  const alphabet = Array.from(
    { length: 127 - FIRST_LETTER },
    (_, i) => ranked[LETTERS.indexOf(String.fromCharCode(FIRST_LETTER + i))] ?? 0,
  );
  return {
    'alphabet.ts': `${HEADER}export const ALPHABET: number[] = [${alphabet}];\n`,
    ...Object.fromEntries(
      Object.entries(compiled).map(([name, { binaries }]) => [
        `${name}.ts`,
        moduleText(binaries, ranked),
      ]),
    ),
  };
}
