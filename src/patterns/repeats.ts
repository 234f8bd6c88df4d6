// Finds the patterns that have been given before. A Map of a million strings would take a fifth of their compile time.
import { NONE } from '../common/int-list.js';

/** A table of up to this size stays in the cache. */
const CACHED_WORDS = 1 << 19;

export class Repeats {
  /** An open hash table of [hash, the latest index with that pattern], at most half full. */
  private readonly slots: Int32Array;
  /** By index. */
  private readonly sources: string[];
  private slot = 0;
  private hash = 0;
  /** What `fetch` has read goes here, or the compiler would drop its loads. */
  fetched = 0;
  /** A seed of its own keeps anyone from writing patterns that all share a slot. */
  private readonly seed = (Math.random() * 2 ** 32) | 0;
  private readonly kinds: Uint16Array;

  constructor(count: number) {
    this.slots = new Int32Array(4 * 2 ** Math.ceil(Math.log2(count + 1))).fill(NONE);
    this.sources = new Array(count);
    this.kinds = new Uint16Array(count);
  }

  /** The latest index that has been noted with this source and kind, or NONE. */
  latestOf(source: string, kind: number, index: number): number {
    const { slots, sources, kinds } = this;
    sources[index] = source;
    kinds[index] = kind;
    const hash = this.hashOf(source);
    this.hash = hash;
    for (this.slot = (hash << 1) & (slots.length - 1); ; this.slot = (this.slot + 2) & (slots.length - 1)) {
      const latest = slots[this.slot + 1];
      if (
        latest === NONE ||
        (slots[this.slot] === hash && kinds[latest] === kind && sources[latest] === source)
      )
        return latest;
    }
  }

  /** Notes the pattern that was last asked about. */
  note(index: number): void {
    this.slots[this.slot] = this.hash;
    this.slots[this.slot + 1] = index;
  }

  /** Reads the slots that so many patterns from `first` on are likely to have. With no branch between, those loads wait for the cache side by side. */
  fetch(patterns: readonly unknown[], first: number, count: number): void {
    const { slots } = this;
    if (slots.length <= CACHED_WORDS) return;
    const hashes = patterns
      .slice(first, first + count)
      .map((pattern) => (typeof pattern === 'string' ? this.hashOf(pattern) : 0));
    for (let i = 0; i < hashes.length; i++) this.fetched ^= slots[(hashes[i] << 1) & (slots.length - 1)];
  }

  private hashOf(source: string): number {
    let hash = this.seed;
    for (let at = 0; at < source.length; at++) {
      hash = Math.imul(hash ^ source.charCodeAt(at), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    return hash;
  }
}
