// Turns the characters of some literals into byte classes.
import type { Steps } from '../common/steps.js';
import { codePointIn, type TextList } from '../common/text-list.js';

/** The code points that count as `codePoint`, itself first. No two such groups may overlap. */
export type Spellings = (codePoint: number) => readonly number[];

/** A character of the literals. */
export interface Letter {
  /** The distinct sequences of classes that spell it. */
  readonly encodings: readonly (readonly number[])[];
  /** Bytes in the longest of them, and in all together. */
  readonly longest: number;
  readonly size: number;
}

export interface Alphabet {
  readonly classes: Uint8Array;
  readonly width: number;
  /** By code point. */
  readonly letters: readonly Letter[];
  /** No automaton of the literals has more states than this, or more edges. */
  readonly bound: number;
}

/** The class of the bytes that occur in no literal. */
const OTHER = 1;

export function bytesOf(codePoint: number): number[] {
  return codePoint < 0x80 ? [codePoint] : [...Buffer.from(String.fromCodePoint(codePoint))];
}

export function* makeAlphabet({ units }: TextList, spellingsOf: Spellings): Steps<Alphabet> {
  const uses: number[] = Array(0x80).fill(0);
  for (let at = 0, pause = 0; at < units.length; at++) {
    const codePoint = codePointIn(units, at);
    if (codePoint > 0xffff) at++;
    uses[codePoint] = (uses[codePoint] ?? 0) + 1;
    if ((++pause & 0x3fff) === 0) yield;
  }
  // Common characters get neighbouring classes, so that they share a row's first cache line.
  const spelled = Object.entries(uses)
    .filter(([, count]) => count > 0)
    .sort((a, b) => b[1] - a[1])
    .map(([key, count]) => ({ key: Number(key), count, spellings: spellingsOf(Number(key)).map(bytesOf) }));
  const classes = new Uint8Array(256).fill(OTHER);
  let width = OTHER + 1;
  const assign = (bytes: readonly number[]): void => {
    if (bytes.length === 0 || classes[bytes[0]] !== OTHER) return;
    if (width % 64 === 0) width++;
    for (const byte of bytes) classes[byte] = width;
    width++;
  };
  for (const { spellings } of spelled) {
    assign(spellings.filter((bytes) => bytes.length === 1).flat());
    for (const byte of spellings[0]) assign([byte]);
  }
  const letters: Letter[] = [];
  let bound = 1;
  for (const { key, count, spellings } of spelled) {
    for (const byte of spellings.flat()) assign([byte]);
    const all = spellings.map((bytes) => bytes.map((byte) => classes[byte]));
    const encodings = [...new Map(all.map((encoding) => [encoding.join(), encoding])).values()];
    const size = encodings.flat().length;
    letters[key] = { encodings, longest: Math.max(...encodings.map(({ length }) => length)), size };
    bound += count * size;
    yield;
  }
  return { classes, width, letters, bound };
}
