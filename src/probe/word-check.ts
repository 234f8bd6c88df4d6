// Whether a word stands at a hit of its literal: its boundaries and its bytes, with no program.
import { LETTERS } from '../analysis/symbols.js';
import { WordBit } from '../patterns/words.js';
import { EntryBit } from '../plan/plan.js';
import { canEndWord, canStartWord, isBoundary } from '../text/boundaries.js';
import type { Subject } from '../text/subject.js';
import { decodeAt, decodeBefore, encodedLength, INVALID } from '../text/utf8.js';

/** Each byte as it is, and from 256 on with ASCII letters in lower case. */
const FOLDED = Uint8Array.from({ length: 512 }, (_, i) => (i > 0x140 && i <= 0x15a ? i + 0x20 : i));

const BEFORE = WordBit.BoundaryBefore | WordBit.WholeWord | WordBit.AtStart;
const AFTER = WordBit.BoundaryAfter | WordBit.WholeWord | WordBit.AtEnd;

export class WordCheck {
  /** Where the word stands, after `fits` said so. */
  start = 0;
  end = 0;

  constructor(
    private readonly words: Uint8Array,
    private readonly subject: Subject,
  ) {}

  /** The word has `before` bytes up to `cut` in the words' bytes, and `after` from there. The hit ends at `position`. */
  fits(bits: number, cut: number, before: number, after: number, position: number): boolean {
    // Most wrong hits of a dictionary are the start of a longer word.
    if (after === 0 && bits & AFTER && !this.canEnd(bits, position)) return false;
    this.start = position - before;
    this.end = position + after;
    const inside = this.start >= this.subject.start && this.end <= this.subject.end;
    if (bits & EntryBit.Exact ? !inside : !this.isSpelled(bits, cut, before, after, inside)) return false;
    if (after > 0 && bits & AFTER && !this.canEnd(bits, this.end)) return false;
    return !(bits & BEFORE) || this.canStart(bits, this.start);
  }

  private canStart(bits: number, at: number): boolean {
    const { buffer, start, end } = this.subject;
    if (bits & WordBit.AtStart && at !== start) return false;
    if (bits & WordBit.BoundaryBefore && !isBoundary(buffer, at, start, end)) return false;
    return !(bits & WordBit.WholeWord) || canStartWord(buffer, at, start, end);
  }

  private canEnd(bits: number, at: number): boolean {
    const { buffer, start, end } = this.subject;
    if (bits & WordBit.AtEnd && at !== end) return false;
    if (bits & WordBit.BoundaryAfter && !isBoundary(buffer, at, start, end)) return false;
    return !(bits & WordBit.WholeWord) || canEndWord(buffer, at, start, end);
  }

  private isSpelled(bits: number, cut: number, before: number, after: number, inside: boolean): boolean {
    const { words, start } = this;
    const { buffer } = this.subject;
    const fold = (bits & WordBit.Caseless) << 8;
    if (inside) {
      const shift = cut - before - start;
      let at = start;
      while (at < this.end && FOLDED[fold | buffer[at]] === words[at + shift]) at++;
      if (at === this.end) return true;
      // After the cut, text and word are in step, so two ASCII bytes that differ settle it.
      if (at >= start + before && (buffer[at] | words[at + shift]) < 0x80) return false;
    }
    return fold !== 0 && this.isSpelledOtherwise(cut, before, after);
  }

  /** Compares by characters, outward from the cut, and moves `start` and `end` to where the text's spelling has them. */
  private isSpelledOtherwise(cut: number, before: number, after: number): boolean {
    const { words } = this;
    const { buffer, start, end } = this.subject;
    const position = this.start + before;
    this.start = position;
    this.end = position;
    for (let at = cut; at > cut - before; ) {
      const char = this.start > start ? decodeBefore(buffer, this.start, start) : INVALID;
      const wanted = decodeBefore(words, at, 0);
      if (char === INVALID || LETTERS.of(char) !== wanted) return false;
      this.start -= encodedLength(char);
      at -= encodedLength(wanted);
    }
    for (let at = cut; at < cut + after; ) {
      const char = this.end < end ? decodeAt(buffer, this.end, end) : INVALID;
      const wanted = decodeAt(words, at, words.length);
      if (char === INVALID || LETTERS.of(char) !== wanted) return false;
      this.end += encodedLength(char);
      at += encodedLength(wanted);
    }
    return true;
  }
}
