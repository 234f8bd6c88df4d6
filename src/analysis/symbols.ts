// The two alphabets in which literals are spelled.
import { possibleFolding } from '../chars/case-folding.js';
import { contains, overlaps, type Ranges, sizeOf } from '../chars/ranges.js';
import type { Char } from '../syntax/tree.js';

/** An alphabet's worth. A wider class occurs everywhere, and is of no use in a literal. */
const MAX_SYMBOLS = 36;

/** Surrogates and U+FFFD can match other bytes than their own encoding. */
export function standsForOtherBytes(ranges: Ranges): boolean {
  return overlaps(ranges, 0xd800, 0xdfff) || contains(ranges, 0xfffd);
}

/** Sorts characters into groups that a scan does not tell apart. A group's first member is its *symbol*. */
export class Symbols {
  private readonly cache = new WeakMap<Char, readonly number[] | null>();
  private readonly ascii: Uint8Array;

  constructor(readonly spellings: (codePoint: number) => readonly number[]) {
    this.ascii = Uint8Array.from({ length: 0x80 }, (_, codePoint) => spellings(codePoint)[0]);
  }

  of(codePoint: number): number {
    return codePoint < 0x80 ? this.ascii[codePoint] : this.spellings(codePoint)[0];
  }

  /** The symbols that `node` can match, or null if a literal cannot stand for it. */
  ofChar(node: Char): readonly number[] | null {
    let symbols = this.cache.get(node);
    if (symbols === undefined) {
      symbols = this.list(node.set.possible);
      this.cache.set(node, symbols);
    }
    return symbols;
  }

  private list(possible: Ranges): number[] | null {
    if (standsForOtherBytes(possible) || sizeOf(possible) > 3 * MAX_SYMBOLS) return null;
    const symbols = new Set<number>();
    for (let i = 0; i < possible.length; i += 2) {
      for (let c = possible[i]; c <= possible[i + 1]; c++) symbols.add(this.of(c));
    }
    return symbols.size <= MAX_SYMBOLS ? [...symbols] : null;
  }
}

/** Characters up to case. */
export const LETTERS = new Symbols((codePoint) => possibleFolding.spellings(codePoint));

const codePoints = (text: string): number[] => Array.from(text, (char) => char.charCodeAt(0));
const SHAPE_GROUPS = [
  codePoints('0123456789'),
  codePoints('abcdefghijklmnopqrstuvwxyz').flatMap(LETTERS.spellings),
];

/** All digits are one, and so are all ASCII letters: `\d{3}-[A-Z]{2}` has the one literal `000-aa`. */
export const SHAPES = new Symbols(
  (codePoint) => SHAPE_GROUPS.find((group) => group.includes(codePoint)) ?? [codePoint],
);
