// Turns the characters of some literals into byte classes.
import type { Steps } from '../common/steps.js';
import { codePointIn, type TextList } from '../common/text-list.js';
import { encodeAt } from '../text/utf8.js';

/** The code points that count as `codePoint`, itself first, which is ASCII if any is. No two such groups may overlap. */
export type Spellings = (codePoint: number) => readonly number[];

/** A *letter* is a character of the literals. They are numbered from the commonest on. */
export interface Alphabet {
  readonly classes: Uint8Array;
  readonly width: number;
  /** By letter: its code point, and a `Letter` of grow.ts. */
  readonly codePoints: readonly number[];
  readonly letters: readonly number[];
  readonly encodings: readonly number[];
  readonly highest: number;
  /** No automaton of the literals has more `Way`s than the first, or more states or edges than the second. */
  readonly ways: number;
  readonly bound: number;
}

/** The class of the bytes that occur in no literal. */
const OTHER = 1;

const UNITS_PER_STEP = 1 << 15;
const LETTERS_PER_STEP = 256;

export function bytesOf(codePoint: number): number[] {
  const bytes: number[] = [];
  encodeAt(bytes, 0, codePoint);
  return bytes;
}

/** Counts the characters that start in `[from, to)`. */
function count(
  units: Uint16Array,
  from: number,
  to: number,
  ascii: Int32Array,
  others: Map<number, number>,
): void {
  for (let at = from; at < to; at++) {
    if (units[at] < 0x80) ascii[units[at]]++;
    else if (units[at] >> 10 !== 0xdc00 >> 10) {
      const codePoint = codePointIn(units, at);
      others.set(codePoint, (others.get(codePoint) ?? 0) + 1);
    }
  }
}

export function* makeAlphabet({ units }: TextList, spellingsOf: Spellings): Steps<Alphabet> {
  const [ascii, uses] = [new Int32Array(0x80), new Map<number, number>()];
  for (let at = 0; at < units.length; at += UNITS_PER_STEP, yield)
    count(units, at, Math.min(units.length, at + UNITS_PER_STEP), ascii, uses);
  for (let char = 0; char < 0x80; char++) if (ascii[char] > 0) uses.set(char, ascii[char]);
  // Common characters get neighbouring classes, so that they share a row's first cache line.
  const codePoints = [...uses.keys()].sort((a, b) => (uses.get(b) as number) - (uses.get(a) as number));
  const classes = new Uint8Array(256).fill(OTHER);
  let width = OTHER + 1;
  const classOf = (byte: number): number => {
    if (classes[byte] === OTHER) {
      if (width % 64 === 0) width++;
      classes[byte] = width++;
    }
    return classes[byte];
  };
  for (const char of codePoints) {
    for (const byte of bytesOf(char)) classOf(byte);
    if (char < 0x80) for (const other of spellingsOf(char)) if (other < 0x80) classes[other] = classes[char];
  }
  const [letters, encodings]: number[][] = [[], []];
  let [highest, ways, bound] = [0, 0, 1];
  for (const char of codePoints) {
    const [first, times] = [encodings.length, uses.get(char) as number];
    let longest = 0;
    for (const spelling of spellingsOf(char)) {
      const bytes = bytesOf(spelling);
      const encoding = bytes.reduce((all, byte, i) => all | (classOf(byte) << (8 * i)), 0);
      if (encodings.includes(encoding, first)) continue;
      encodings.push(encoding);
      longest = Math.max(longest, bytes.length);
      bound += times * bytes.length;
    }
    if (longest > 1) ways += times * (encodings.length - first);
    highest = Math.max(highest, char);
    if (letters.push(first, encodings.length, longest) % LETTERS_PER_STEP === 0) yield;
  }
  return { classes, width, codePoints, letters, encodings, highest, ways, bound };
}
