// What a character is without the marks U+0300 to U+036F.

export function isAccent(codePoint: number): boolean {
  return codePoint >= 0x300 && codePoint <= 0x36f;
}

/** Every letter that holds such a mark lies in one of these ranges. */
const COMPOSED = [
  [0xc0, 0x4ff],
  [0x1e00, 0x1fff],
  [0x212b, 0x212b],
];

let bases: Map<number, number> | undefined;

/** For each letter that holds a mark, the letter without. That never takes more bytes. */
export function baseLetters(): ReadonlyMap<number, number> {
  if (bases) return bases;
  bases = new Map();
  for (const [first, last] of COMPOSED) {
    for (let codePoint = first; codePoint <= last; codePoint++) {
      const parts = String.fromCharCode(codePoint).normalize('NFD');
      if (isAccent(parts.charCodeAt(1)) && /^\p{L}/u.test(parts)) bases.set(codePoint, parts.charCodeAt(0));
    }
  }
  return bases;
}
