// Letters that are written in two ways: as one character, or as a base and its marks, as macOS may save them.

/** Combining accents, the vowels and finals of Hangul, and the voicing marks of kana. */
const APART = /[\u0300-\u036f\u1161-\u1175\u11a8-\u11c2\u3099\u309a]+/g;

/** The characters that `text` spells in parts, though Unicode has each as one. */
export function decomposedIn(text: string): Set<string> {
  const found = new Set<string>();
  for (const { 0: marks, index } of text.matchAll(APART)) {
    const [composed] = text.slice(Math.max(0, index - 1), index + marks.length).normalize('NFC');
    if (index > 0 && composed !== text[index - 1]) found.add(composed);
  }
  return found;
}
