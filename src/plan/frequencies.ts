import { possibleFolding } from '../chars/case-folding.js';

/** A case-folded string as the model sees it. Strings grow leftward, as literals do. */
export interface Gram {
  readonly length: number;
  readonly hash: number;
  /** Occurrences in the sample. */
  readonly count: number;
  /** Expected occurrences per byte of text. */
  readonly rate: number;
}

/** Longer literals are hardly rarer, and each character adds states and overlap between lanes. */
export const MAX_LITERAL_LENGTH = 16;

/** Shares of text, in percent, that suit prose in Latin letters, markup and logs passably. */
const ASCII_SHARES: readonly (readonly [number, string])[] = [
  [13, ' '],
  [8.5, 'e'],
  [6, 'atio'],
  [5, 'nsr'],
  [3, 'lhcd'],
  [2, 'ump'],
  [1.4, 'fgbwy.'],
  [0.8, 'vk,\n012'],
  [0.4, '3456789/-=:"'],
  [0.2, "xjzq()[]|_';<>{}\t"],
  [0.05, '!#$%&*+?@\\^`~\r'],
];

const asciiShares = new Float64Array(0x80).fill(1e-6);
for (const [percent, chars] of ASCII_SHARES)
  for (const char of chars) asciiShares[char.charCodeAt(0)] = percent / 100;

/** Assumes that the text is in the script of the pattern, which is the costly case. */
function defaultShare(char: number): number {
  if (char < 0x80) return asciiShares[char];
  const alphabetic = (char >= 0x370 && char < 0x1100) || (char >= 0x3040 && char < 0x3100);
  return alphabetic ? 0.03 : 0.002;
}

/** The shares above are of both cases together, and about one letter in twenty is a capital. */
function defaultByteShare(byte: number): number {
  if (byte >= 0x80) return 0;
  return byte >= 0x41 && byte <= 0x5a ? asciiShares[byte + 0x20] / 20 : asciiShares[byte];
}

/** People write patterns from real words, whose letters follow each other more often than by chance. */
function likelihoodInContext(share: number): number {
  return Math.min(0.4, 0.6 * share ** 0.5);
}

/** How many observations the default estimate is worth, for one character and for a longer string. */
const CHAR_PRIOR_WEIGHT = 2000;
const CONTEXT_PRIOR_WEIGHT = 2;

function extendHash(hash: number, char: number): number {
  const mixed = Math.imul(hash ^ char, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

/** Estimates how often a literal occurs: from a sample where that can tell, otherwise from defaults. */
export class Frequencies {
  readonly empty: Gram;
  /** Counts by the top bits of a string's hash. Collisions only make a literal look more common. */
  private readonly counts: Uint32Array;
  private readonly shift: number;
  private readonly byteCounts = new Uint32Array(256);

  constructor(sample: Buffer = Buffer.alloc(0)) {
    this.shift = Math.min(31, Math.max(10, Math.clz32(sample.length) - 3));
    this.counts = new Uint32Array(2 ** (32 - this.shift));
    this.empty = { length: 0, hash: 1, count: sample.length, rate: 1 };
    for (let i = 0; i < sample.length; i++) this.byteCounts[sample[i]]++;
    this.learn(sample.toString());
  }

  /** The string of `char`, then `gram`. */
  prepend(char: number, gram: Gram): Gram {
    const hash = extendHash(gram.hash, char);
    const count = gram.count === 0 ? 0 : Math.min(gram.count, this.counts[hash >>> this.shift]);
    const first = gram.length === 0;
    const prior = first ? defaultShare(char) : likelihoodInContext(defaultShare(char));
    const weight = first ? CHAR_PRIOR_WEIGHT : CONTEXT_PRIOR_WEIGHT;
    const rate = (gram.rate * (count + weight * prior)) / (gram.count + weight);
    return { length: gram.length + 1, hash, count, rate };
  }

  /** The share of text that the marked bytes make up. Those beyond ASCII count only in a sample. */
  shareOf(marked: Uint8Array): number {
    let count = 0;
    for (let byte = 0; byte < 256; byte++) {
      if (marked[byte]) count += this.byteCounts[byte] + CHAR_PRIOR_WEIGHT * defaultByteShare(byte);
    }
    return Math.min(1, count / (this.empty.count + CHAR_PRIOR_WEIGHT));
  }

  /** A string is counted only once its suffix has been seen, so rare strings take little time or room. */
  private learn(text: string): void {
    const { counts, shift } = this;
    const chars = new Int32Array(text.length);
    let length = 0;
    for (let i = 0; i < text.length; i++) {
      const char = text.codePointAt(i) ?? 0;
      if (char > 0xffff) i++;
      chars[length++] =
        char < 0x41 || (char > 0x5a && char < 0x80) ? char : possibleFolding.spellings(char)[0];
      let hash = this.empty.hash;
      for (let k = length - 1; k >= 0 && k >= length - MAX_LITERAL_LENGTH; k--) {
        hash = extendHash(hash, chars[k]);
        if (counts[hash >>> shift]++ === 0) break;
      }
    }
  }
}
