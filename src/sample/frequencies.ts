// Estimates how often a literal occurs: from a sample where that can tell, otherwise from defaults.
import { SHAPES, type Symbols } from '../analysis/symbols.js';
import type { Steps } from '../common/steps.js';
import { decodeAt, encodedLength, INVALID } from '../text/utf8.js';

/** A string of symbols as the model sees it. Strings grow leftward, as literals do. */
export interface Gram {
  readonly length: number;
  readonly bytes: number;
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
  return Math.min(0.4, 0.6 * Math.sqrt(share));
}

/** For a shape's letter and digit: its share of text, and its likelihood beside another symbol. */
const SHAPE_DEFAULTS: Readonly<Record<number, readonly [number, number]>> = {
  97: [0.7, 0.8],
  48: [0.05, 0.4],
};

const BYTES_PER_STEP = 4096;

/** How many observations the default estimate is worth, for one character and for a longer string. */
const CHAR_PRIOR_WEIGHT = 2000;
const CONTEXT_PRIOR_WEIGHT = 2;

function extendHash(hash: number, char: number): number {
  const mixed = Math.imul(hash ^ char, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

export class Frequencies {
  readonly empty: Gram;
  /** Counts by the top bits of a string's hash. Collisions only make a literal look more common. */
  private readonly counts: Uint32Array;
  private readonly shift: number;
  private readonly byteCounts = new Uint32Array(256);

  static *of(symbols: Symbols, sample: Uint8Array): Steps<Frequencies> {
    const frequencies = new Frequencies(symbols, sample.length);
    const recent = new Int32Array(MAX_LITERAL_LENGTH + BYTES_PER_STEP);
    for (let at = 0; at < sample.length; yield) at = frequencies.learn(sample, at, recent);
    return frequencies;
  }

  private constructor(
    readonly symbols: Symbols,
    sampleBytes: number,
  ) {
    this.shift = Math.min(31, Math.max(11, Math.clz32(sampleBytes) - 2));
    this.counts = new Uint32Array(2 ** (32 - this.shift));
    this.empty = { length: 0, bytes: 0, hash: 1, count: sampleBytes, rate: 1 };
  }

  /** The string of `char`, then `gram`. */
  prepend(char: number, gram: Gram): Gram {
    const hash = extendHash(gram.hash, char);
    const count = gram.count === 0 ? 0 : Math.min(gram.count, this.counts[hash >>> this.shift]);
    const first = gram.length === 0;
    const prior =
      (this.symbols === SHAPES && SHAPE_DEFAULTS[char]?.[first ? 0 : 1]) ||
      (first ? defaultShare(char) : likelihoodInContext(defaultShare(char)));
    const weight = first ? CHAR_PRIOR_WEIGHT : CONTEXT_PRIOR_WEIGHT;
    const rate = (gram.rate * (count + weight * prior)) / (gram.count + weight);
    return { length: gram.length + 1, bytes: gram.bytes + encodedLength(char), hash, count, rate };
  }

  /** The share of text that the marked bytes make up. Those beyond ASCII count only in a sample. */
  shareOf(marked: Uint8Array): number {
    let count = 0;
    for (let byte = 0; byte < 256; byte++) {
      if (marked[byte]) count += this.byteCounts[byte] + CHAR_PRIOR_WEIGHT * defaultByteShare(byte);
    }
    return Math.min(1, count / (this.empty.count + CHAR_PRIOR_WEIGHT));
  }

  /**
   * Reads a stretch of the sample and returns its end. `recent` starts with the symbols before it. A string
   * is counted only once its suffix has been seen, so rare strings take little time or room.
   */
  private learn(sample: Uint8Array, from: number, recent: Int32Array): number {
    const { counts, shift, symbols, byteCounts } = this;
    const to = Math.min(sample.length, from + BYTES_PER_STEP);
    let length = MAX_LITERAL_LENGTH;
    let at = from;
    while (at < to) {
      const char = decodeAt(sample, at, sample.length);
      for (let left = encodedLength(char); left > 0; left--) byteCounts[sample[at++]]++;
      recent[length++] = char === INVALID ? 0xfffd : symbols.of(char);
      let hash = 1;
      for (let k = length - 1; k >= length - MAX_LITERAL_LENGTH; k--) {
        hash = extendHash(hash, recent[k]);
        if (counts[hash >>> shift]++ === 0) break;
      }
    }
    recent.copyWithin(0, length - MAX_LITERAL_LENGTH, length);
    return at;
  }
}
