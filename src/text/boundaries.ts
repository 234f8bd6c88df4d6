// Where words begin and end: for RE2's `\b`, and for whole words. Each takes a position in `bytes[start .. end)`, and a kernel can call it.
import { decodeAt, decodeBefore, INVALID, isContinuation, isInsideChar } from './utf8.js';

const ASCII_WORD = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/\w/.test(String.fromCharCode(byte))),
);

export function isWordByte(byte: number): boolean {
  return ASCII_WORD[byte] === 1;
}

/** @inline */
export function isBoundary(bytes: Uint8Array, position: number, start: number, end: number): boolean {
  const before = position === start ? 0 : ASCII_WORD[bytes[position - 1]];
  return before !== (position === end ? 0 : ASCII_WORD[bytes[position]]);
}

/** What a character is to a whole word. */
export const enum Kind {
  Unasked,
  Other,
  /** A word character of a script that puts spaces between words. */
  Spaced,
  Unspaced,
}

const WORD_CHAR = /[\p{L}\p{M}\p{Nd}_]/u;

/** With the signs of length, voicing and repetition, which Unicode gives to no one script. */
const UNSPACED =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\u3006\u3031-\u3035\u303c\u30fc\uff70\uff9e\uff9f]|\u3099|\u309a/u;

const kinds = new Uint8Array(0x110000);

/** @host */
export function kindOf(codePoint: number): Kind {
  if (codePoint === INVALID) return Kind.Other;
  if (kinds[codePoint] === Kind.Unasked) {
    const char = String.fromCodePoint(codePoint);
    kinds[codePoint] = UNSPACED.test(char) ? Kind.Unspaced : WORD_CHAR.test(char) ? Kind.Spaced : Kind.Other;
  }
  return kinds[codePoint];
}

export function canStartWord(bytes: Uint8Array, position: number, start: number, end: number): boolean {
  // Versions of re2 differ on whether any match can start at such a byte, even a stray one.
  if (position < end && isContinuation(bytes[position])) return false;
  if (position === start) return true;
  const byte = bytes[position - 1];
  if (byte < 0x80 ? ASCII_WORD[byte] === 1 : kindOf(decodeBefore(bytes, position, start)) === Kind.Spaced)
    return (
      position < end && bytes[position] >= 0x80 && kindOf(decodeAt(bytes, position, end)) === Kind.Unspaced
    );
  return byte < 0x80 || !isInsideChar(bytes, position, start, end);
}

export function canEndWord(bytes: Uint8Array, position: number, start: number, end: number): boolean {
  if (position === end) return true;
  const byte = bytes[position];
  if (byte < 0x80 ? ASCII_WORD[byte] === 1 : kindOf(decodeAt(bytes, position, end)) === Kind.Spaced)
    return (
      position > start &&
      bytes[position - 1] >= 0x80 &&
      kindOf(decodeBefore(bytes, position, start)) === Kind.Unspaced
    );
  return byte < 0x80 || !isInsideChar(bytes, position, start, end);
}

/** What a pattern can assert of a position. */
export const enum Test {
  Boundary,
  NotBoundary,
  TextStart,
  TextEnd,
  LineStart,
  LineEnd,
  WordStart,
  WordEnd,
  /** Only the engine knows. It counts as holding. */
  Unknown,
}

export function holds(test: Test, bytes: Uint8Array, position: number, start: number, end: number): boolean {
  switch (test) {
    case Test.Boundary:
      return isBoundary(bytes, position, start, end);
    case Test.NotBoundary:
      return !isBoundary(bytes, position, start, end);
    case Test.TextStart:
      return position === start;
    case Test.TextEnd:
      return position === end;
    case Test.LineStart:
      return position === start || bytes[position - 1] === 0x0a;
    case Test.LineEnd:
      return position === end || bytes[position] === 0x0a;
    case Test.WordStart:
      return canStartWord(bytes, position, start, end);
    case Test.WordEnd:
      return canEndWord(bytes, position, start, end);
    default:
      return true;
  }
}
