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

/** The bytes of some modules, most common first. Only those count that gzip cannot copy from earlier. */
function rankBytes(modules) {
  const bytes = modules.flatMap(({ binaries }) => Object.values(binaries).flat(2));
  const counts = Array(256).fill(0);
  const seen = new Set();
  for (let i = 0, copiedUpTo = 0; i < bytes.length; i++) {
    const phrase = bytes.slice(i, i + 5).join();
    if (seen.has(phrase)) copiedUpTo = i + 5;
    if (i >= copiedUpTo) counts[bytes[i]]++;
    seen.add(phrase);
  }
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

function moduleText(name, binaries, ranked) {
  const prefix = name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  const names = new Map();
  const entries = Object.entries(binaries).map(([dtype, list]) => {
    const own = list.map((bytes, skips) => {
      const text = spell(bytes, ranked);
      if (!names.has(text)) names.set(text, `${prefix}_${dtype}${skips ? '_skip' : ''}`);
      return names.get(text);
    });
    return `${dtype}: [${own.join(', ')}]`;
  });
  const constants = [...names].map(([text, own]) => `const ${own}: string = ${text};\n`);
  return `${constants.join('')}export const ${prefix}Binaries = { ${entries.join(', ')} };\n`;
}

/** The text of one module with all the binaries, which gzip likes side by side. A bundler drops the unused. */
export function embed(compiled) {
  // The smallest bundle holds the sum alone, so the alphabet is fitted to that.
  const ranked = rankBytes([compiled.sum, compiled.convert]);
  const alphabet = Array.from(
    { length: 127 - FIRST_LETTER },
    (_, i) => ranked[LETTERS.indexOf(String.fromCharCode(FIRST_LETTER + i))] ?? 0,
  );
  const modules = Object.entries(compiled).map(([name, { binaries }]) =>
    moduleText(name, binaries, ranked),
  );
  return `${HEADER}export const ALPHABET: number[] = [${alphabet}];\n${modules.join('')}`;
}
