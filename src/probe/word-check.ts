// Kernel: whether a word stands at a hit of its literal. It looks at its boundaries and its bytes, with no program.
import { LETTERS } from '../analysis/symbols.js';
import { WordBit } from '../patterns/words.js';
import { EntryBit } from '../plan/plan.js';
import { canEndWord, canStartWord, isBoundary } from '../text/boundaries.js';
import { decodeAt, decodeBefore, encodedLength, INVALID } from '../text/utf8.js';
import { i32, lowestBit, simd, u8 } from '../wasm/machine.js';
import { Probe } from './memory.js';

const BEFORE = WordBit.BoundaryBefore | WordBit.WholeWord | WordBit.AtStart;
const AFTER = WordBit.BoundaryAfter | WordBit.WholeWord | WordBit.AtEnd;

/** @host */
export function letterOf(codePoint: number): number {
  return LETTERS.of(codePoint);
}

/**
 * The word has `before` bytes up to the address `cut`, and `after` from there. The hit ends at `at`, in the document
 * `[start, end)`. If it fits, it stands from `Probe.First` to `Probe.Last`. @inline
 */
export function wordFits(
  bits: number,
  cut: number,
  before: number,
  after: number,
  at: number,
  start: number,
  end: number,
): boolean {
  // Most wrong hits of a dictionary are the start of a longer word.
  if (after === 0 && bits & AFTER && !canEnd(bits, at, start, end)) return false;
  let first = at - before;
  let last = at + after;
  const length = before + after;
  const isInside = first >= start && last <= end;
  const same = !isInside ? -1 : bits & EntryBit.Exact ? length : sameBytes(bits, first, cut - before, length);
  if (same < length) {
    if (!(bits & WordBit.Caseless)) return false;
    // After the cut, text and word are in step, so two ASCII bytes that differ settle it.
    if (same >= before && (u8[first + same] | u8[cut - before + same]) < 0x80) return false;
    first = spelledBefore(cut, before, at, start);
    last = first === INVALID ? INVALID : spelledAfter(cut, after, at, end);
    if (last === INVALID) return false;
  }
  i32[Probe.First] = first;
  i32[Probe.Last] = last;
  if (after > 0 && bits & AFTER && !canEnd(bits, last, start, end)) return false;
  return !(bits & BEFORE) || canStart(bits, first, start, end);
}

/** @inline */
function canStart(bits: number, at: number, start: number, end: number): boolean {
  if (bits & WordBit.AtStart && at !== start) return false;
  if (bits & WordBit.BoundaryBefore && !isBoundary(u8, at, start, end)) return false;
  return !(bits & WordBit.WholeWord) || canStartWord(u8, at, start, end);
}

/** @inline */
function canEnd(bits: number, at: number, start: number, end: number): boolean {
  if (bits & WordBit.AtEnd && at !== end) return false;
  if (bits & WordBit.BoundaryAfter && !isBoundary(u8, at, start, end)) return false;
  return !(bits & WordBit.WholeWord) || canEndWord(u8, at, start, end);
}

/** How many bytes of the text are those of the word, with ASCII letters in lower case if it is caseless. Any number from `length` on means all. @inline */
function sameBytes(bits: number, text: number, word: number, length: number): number {
  const caseBit = (bits & WordBit.Caseless) << 5;
  let same = 0;
  if (!simd.available) {
    for (; same < length; same++) {
      const byte = u8[text + same];
      if ((byte >= 0x41 && byte <= 0x5a ? byte | caseBit : byte) !== u8[word + same]) break;
    }
    return same;
  }
  for (; same < length; same += 16) {
    const bytes = simd.load16(text + same);
    const capitals = simd.less8(simd.subtract8(bytes, simd.splat8(0x41 + 0x80)), simd.splat8(26 + 0x80));
    const folded = simd.or(bytes, simd.and(capitals, simd.splat8(caseBit)));
    const differing = simd.signs(simd.equal8(folded, simd.load16(word + same))) ^ 0xffff;
    if (differing) return same + lowestBit(differing);
  }
  return same;
}

function isSpellingOf(char: number, letter: number): boolean {
  return char === letter || (char !== INVALID && letterOf(char) === letter);
}

/** These two compare by characters, outward from the cut. Each gives where the text's spelling ends, or INVALID. */
function spelledBefore(cut: number, length: number, from: number, start: number): number {
  let at = from;
  for (let word = cut; word > cut - length; ) {
    const char = at > start ? decodeBefore(u8, at, start) : INVALID;
    const letter = decodeBefore(u8, word, cut - length);
    if (!isSpellingOf(char, letter)) return INVALID;
    at -= encodedLength(char);
    word -= encodedLength(letter);
  }
  return at;
}

function spelledAfter(cut: number, length: number, from: number, end: number): number {
  let at = from;
  for (let word = cut; word < cut + length; ) {
    const char = at < end ? decodeAt(u8, at, end) : INVALID;
    const letter = decodeAt(u8, word, cut + length);
    if (!isSpellingOf(char, letter)) return INVALID;
    at += encodedLength(char);
    word += encodedLength(letter);
  }
  return at;
}
