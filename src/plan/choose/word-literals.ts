// Chooses the literal for a word: all of a short one, and the rarest stretch of a long one.
import { LETTERS } from '../../analysis/symbols.js';
import type { Words } from '../../patterns/words.js';
import type { Frequencies } from '../../sample/frequencies.js';
import { decodeAt, encodedLength } from '../../text/utf8.js';

/** A wrong hit of a word costs little. A longer literal helps the skip filter, but in a large set its states crowd the cache. */
const maxCharsAmong = (patterns: number): number => (patterns < 2000 ? 12 : patterns < 250_000 ? 8 : 7);

/** Han and Hangul start here. They have so many characters that half as many make a literal rare. */
const FIRST_RARE = 0x3400;

/** Stretches are tried this many characters apart. */
const STRIDE = 4;

/** Many words may share a stretch, as addresses do. Each that has taken it counts as this rate of hits. */
const SHARING_RATE = 1e-6;
const SHARING_BITS = 16;

export class WordLiterals {
  /** Whether any word had a choice. */
  chose = false;
  /** After `choose`: the literal is `symbols[first .. last)`, and it ends at this offset in the words' bytes. */
  readonly symbols = new Int32Array(256);
  first = 0;
  last = 0;
  cut = 0;
  private readonly ends = new Int32Array(256);
  private readonly maxChars: number;
  private sharing: Int32Array | undefined;

  constructor(
    private readonly words: Words,
    private readonly frequencies: Frequencies,
  ) {
    this.maxChars = maxCharsAmong(words.bits.length);
  }

  choose(pattern: number): void {
    const { bytes, starts } = this.words;
    let length = 0;
    let lowest = FIRST_RARE;
    for (let at = starts[pattern]; at < starts[pattern + 1]; length++) {
      const char = decodeAt(bytes, at, bytes.length);
      at += encodedLength(char);
      lowest = Math.min(lowest, char);
      this.symbols[length] = LETTERS.of(char);
      this.ends[length] = at;
    }
    const chars = lowest >= FIRST_RARE ? Math.ceil(this.maxChars / 2) : this.maxChars;
    this.last = length > chars ? this.rarestEnd(length, chars) : length;
    this.first = Math.max(0, this.last - chars);
    this.cut = this.ends[this.last - 1];
  }

  private rarestEnd(length: number, chars: number): number {
    const { frequencies, symbols } = this;
    this.chose = true;
    this.sharing ??= new Int32Array(1 << SHARING_BITS);
    let best = length;
    let bestSlot = 0;
    let bestRate = Infinity;
    for (let end = chars; end < length + STRIDE; end += STRIDE) {
      const last = Math.min(end, length);
      const gram = frequencies.gramOf(symbols, last - chars, last);
      const slot = gram.hash >>> (32 - SHARING_BITS);
      const rate = gram.rate + SHARING_RATE * this.sharing[slot];
      if (rate >= bestRate) continue;
      best = last;
      bestSlot = slot;
      bestRate = rate;
    }
    this.sharing[bestSlot]++;
    return best;
  }
}
