// Finds the leaves for stretches of queries, many at a time. With a Map, that took most of the time to compile.

/** Its text follows, two UTF-16 units to a word. */
const enum Entry {
  Leaf,
  Field,
  Length,
  Units,
}

/** So many look-ups wait for the cache side by side. */
export const QUEUED = 128;

const FIRST_WORDS = 1 << 10;

const sizeFor = (length: number): number => Entry.Units + ((length + 1) >> 1);

export class TextTable {
  /** How many texts are in the queue, and after `settle` the leaf of each. */
  queued = 0;
  readonly leaves = new Int32Array(QUEUED);
  /** What `fetch` has read goes here, or the compiler would drop its loads. */
  fetched = 0;
  /** An open hash table of [hash, the offset of an entry], at most half full. No entry is at 0. */
  private slots = new Int32Array(FIRST_WORDS);
  private count = 0;
  /** The entries end at `end`, and the queue follows them up to `queueEnd`. */
  private entries = new Int32Array(FIRST_WORDS);
  private end = 1;
  private queueEnd = 1;
  private readonly hashes = new Int32Array(QUEUED);
  /** A seed of its own keeps anyone from writing words that all share a slot. */
  private readonly seed = (Math.random() * 2 ** 32) | 0;

  queue(field: number, source: string, start: number, end: number): void {
    const own = this.queueEnd;
    this.queueEnd += sizeFor(end - start);
    if (this.queueEnd > this.entries.length) this.makeRoom();
    const { entries } = this;
    entries[own + Entry.Field] = field;
    entries[own + Entry.Length] = end - start;
    let hash = this.seed ^ field;
    for (let at = start, word = own + Entry.Units; at < end; at += 2) {
      const units = source.charCodeAt(at) | (at + 1 < end ? source.charCodeAt(at + 1) << 16 : 0);
      entries[word++] = units;
      hash = Math.imul(hash ^ units, 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    hash = Math.imul(hash, 0x85ebca6b);
    this.hashes[this.queued++] = hash ^ (hash >>> 15);
  }

  /** Empties the queue into `leaves`. `newLeaf` gives one for a text that is new, by its place in the queue. */
  settle(newLeaf: (place: number) => number): void {
    const { entries, queued } = this;
    if (4 * (this.count + queued) > this.slots.length) this.grow();
    this.fetch();
    for (let i = 0, own = this.end; i < queued; i++) {
      const size = sizeFor(entries[own + Entry.Length]);
      const slot = this.slotFor(own, size, this.hashes[i]);
      if (this.slots[slot + 1] === 0) this.keep(own, size, slot, newLeaf(i));
      this.slots[slot] = this.hashes[i];
      this.leaves[i] = entries[this.slots[slot + 1] + Entry.Leaf];
      own += size;
    }
    this.queued = 0;
    this.queueEnd = this.end;
  }

  /** Reads what the queue is likely to need, with no branch between. */
  private fetch(): void {
    const { slots, entries, hashes, leaves, queued } = this;
    let all = 0;
    for (let i = 0; i < queued; i++) leaves[i] = slots[((hashes[i] << 1) & (slots.length - 1)) + 1];
    for (let i = 0; i < queued; i++) all ^= entries[leaves[i]] ^ entries[leaves[i] + Entry.Units + 2];
    this.fetched = all & 1;
  }

  /** That of the entry which equals the one at `own`, or else an empty one. */
  private slotFor(own: number, size: number, hash: number): number {
    const { slots, entries } = this;
    let slot = (hash << 1) & (slots.length - 1);
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & (slots.length - 1)) {
      if (slots[slot] !== hash) continue;
      const other = slots[slot + 1];
      let same = Entry.Field;
      while (same < size && entries[other + same] === entries[own + same]) same++;
      if (same === size) break;
    }
    return slot;
  }

  private keep(own: number, size: number, slot: number, leaf: number): void {
    const { entries, end } = this;
    for (let word = Entry.Field; word < size; word++) entries[end + word] = entries[own + word];
    entries[end + Entry.Leaf] = leaf;
    this.slots[slot + 1] = end;
    this.end += size;
    this.count++;
  }

  private makeRoom(): void {
    const larger = new Int32Array(4 * this.queueEnd);
    larger.set(this.entries);
    this.entries = larger;
  }

  private grow(): void {
    const { slots } = this;
    const larger = new Int32Array(2 * slots.length);
    for (let from = 0; from < slots.length; from += 2) {
      if (slots[from + 1] === 0) continue;
      let slot = (slots[from] << 1) & (larger.length - 1);
      while (larger[slot + 1] !== 0) slot = (slot + 2) & (larger.length - 1);
      larger[slot] = slots[from];
      larger[slot + 1] = slots[from + 1];
    }
    this.slots = larger;
  }
}
