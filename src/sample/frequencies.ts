// Estimates how often a literal occurs: from a sample where that can tell, otherwise from defaults.
import { SHAPES, type Symbols } from '../analysis/symbols.js';
import type { Steps } from '../common/steps.js';
import { encodedLength } from '../text/utf8.js';
import { BINARIES } from '../wasm/binaries.js';
import { extendHash } from '../wasm/hash.js';
import { Kernel } from '../wasm/kernel.js';
import { Lender } from '../wasm/lender.js';
import { NO_MEMORY, use } from '../wasm/machine.js';
import { ASCII_SYMBOLS, BYTE_COUNTS, COUNTS, counting, ENTRIES, symbolOf } from './count.js';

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

const asciiInContext = asciiShares.map(likelihoodInContext);

/** For a shape's letter and digit: its share of text, and its likelihood beside another symbol. */
const SHAPE_DEFAULTS: Readonly<Record<number, readonly [number, number]>> = {
  97: [0.7, 0.8],
  48: [0.05, 0.4],
};

const MEMORIES = new Lender(new Kernel(BINARIES.sample, ENTRIES, { symbolOf }), 3 << 20);

/** How many observations the default estimate is worth, for one character and for a longer string. */
const CHAR_PRIOR_WEIGHT = 2000;
const CONTEXT_PRIOR_WEIGHT = 2;

export class Frequencies {
  readonly empty: Gram;
  /** Counts by the top bits of a string's hash. Collisions only make a literal look more common. */
  private readonly counts: Int32Array;
  private readonly shift: number;
  private readonly byteCounts = new Int32Array(256);

  static *of(symbols: Symbols, sample: Uint8Array): Steps<Frequencies> {
    const frequencies = new Frequencies(symbols, sample.length);
    if (sample.length > 0) yield* frequencies.learn(sample);
    return frequencies;
  }

  private constructor(
    readonly symbols: Symbols,
    sampleBytes: number,
  ) {
    this.shift = Math.min(31, Math.max(11, Math.clz32(sampleBytes) - 2));
    this.counts = new Int32Array(2 ** (32 - this.shift));
    this.empty = { length: 0, bytes: 0, hash: 1, count: sampleBytes, rate: 1 };
  }

  /** The string of `char`, then `gram`. */
  prepend(char: number, { length, bytes, hash, count, rate }: Gram): Gram {
    return this.extend(char, { length, bytes, hash, count, rate });
  }

  /** That of `chars[first .. last)`. */
  gramOf(chars: Int32Array, first: number, last: number): Gram {
    const gram = this.prepend(chars[last - 1], this.empty);
    for (let at = last - 2; at >= first; at--) this.extend(chars[at], gram);
    return gram;
  }

  private extend(char: number, gram: { -readonly [Key in keyof Gram]: number }): Gram {
    const isFirst = gram.length === 0;
    const prior =
      (this.symbols === SHAPES && SHAPE_DEFAULTS[char]?.[isFirst ? 0 : 1]) ||
      (isFirst
        ? defaultShare(char)
        : char < 0x80
          ? asciiInContext[char]
          : likelihoodInContext(defaultShare(char)));
    gram.length++;
    gram.bytes += encodedLength(char);
    gram.hash = extendHash(gram.hash, char);
    if (gram.count === 0) gram.rate *= prior;
    else {
      const weight = isFirst ? CHAR_PRIOR_WEIGHT : CONTEXT_PRIOR_WEIGHT;
      const count = Math.min(gram.count, this.counts[gram.hash >>> this.shift]);
      gram.rate *= (count + weight * prior) / (gram.count + weight);
      gram.count = count;
    }
    return gram;
  }

  /** The share of text that the marked bytes make up. Those beyond ASCII count only in a sample. */
  shareOf(marked: Uint8Array): number {
    let count = 0;
    for (let byte = 0; byte < 256; byte++) {
      if (marked[byte]) count += this.byteCounts[byte] + CHAR_PRIOR_WEIGHT * defaultByteShare(byte);
    }
    return Math.min(1, count / (this.empty.count + CHAR_PRIOR_WEIGHT));
  }

  private *learn(sample: Uint8Array): Steps<void> {
    const { counts, symbols } = this;
    const start = 4 * (COUNTS + counts.length);
    const end = start + sample.length;
    const instance = MEMORIES.borrow(end);
    const { entries, memory } = instance;
    const { i32, u8 } = memory;
    i32.fill(0, BYTE_COUNTS, COUNTS + counts.length);
    for (let char = 0; char < 0x80; char++) i32[ASCII_SYMBOLS + char] = symbols.of(char);
    u8.set(sample, start);
    for (let at = start; at < end; yield) {
      use(memory);
      counting.symbolOf = (char) => symbols.of(char);
      at = entries.count(at, end, this.shift);
    }
    use(NO_MEMORY);
    counts.set(i32.subarray(COUNTS, COUNTS + counts.length));
    this.byteCounts.set(i32.subarray(BYTE_COUNTS, ASCII_SYMBOLS));
    MEMORIES.giveBack(instance);
  }
}
