// Bounds the native memory of a set's RE2 objects, whose caches of states grow as they read.
import { sizeOf } from '../chars/ranges.js';
import { partsOf, type Sequence } from '../syntax/tree.js';

/** RE2's own limit for one object. */
export const MAX_CACHE_BYTES = 8 << 20;

/** A generous size for one state. A byte of text adds one at most. */
const STATE_BYTES = 256;

/**
 * The garbage collector does not see native memory, and frees a dropped object only in a full collection. So it
 * is shown this much at a time, as untouched buffers that live long enough to call for one.
 */
const BALLAST_BYTES = 16 << 20;

/** A bound on the cache for `tree`: each wide class can double the states, and each character adds some. */
export function mostCacheBytes(tree: Sequence): number {
  let [chars, wide] = [1, 0];
  const count = (sequence: Sequence, copies: number): void => {
    for (const node of sequence) {
      if (node.kind === 'char' || node.kind === 'opaque') chars += copies;
      if (node.kind === 'opaque' || (node.kind === 'char' && sizeOf(node.set.possible) > 4)) wide += copies;
      const turns = node.kind === 'repeat' ? Math.max(1, node.max === Infinity ? node.min : node.max) : 1;
      for (const part of partsOf(node)) count(part, copies * turns);
    }
  };
  count(tree, 1);
  return Math.min(MAX_CACHE_BYTES, STATE_BYTES * chars * 2 ** wide);
}

/** An RE2 object that is made when it is needed, and dropped when the budget wants its memory back. */
export class Cached<T> {
  /** An estimate, from above, of the bytes in its cache. */
  weight = 0;
  value: T | undefined;

  constructor(
    private readonly budget: CacheBudget,
    private readonly most: number,
    private readonly make: () => T,
  ) {}

  /** The object, for a run over so many bytes. */
  reading(bytes: number): T {
    this.value ??= this.make();
    const { value } = this;
    if (this.weight < this.most)
      this.budget.charge(this, Math.min(this.most - this.weight, STATE_BYTES * (bytes + 1)));
    return value;
  }
}

export class CacheBudget {
  /** How many objects have been dropped. */
  drops = 0;
  private readonly holders: Cached<unknown>[] = [];
  private used = 0;
  private unseen = 0;
  private leastRss = Infinity;
  private readonly ballast: ArrayBuffer[] = [];

  constructor(private readonly bytes: number) {}

  charge(holder: Cached<unknown>, weight: number): void {
    if (this.leastRss === Infinity) this.leastRss = process.memoryUsage.rss();
    if (holder.weight === 0) this.holders.push(holder);
    holder.weight += weight;
    this.used += weight;
    if (this.used > this.bytes && this.isOverestimate()) {
      for (const other of this.holders.splice(0)) other.weight = 0;
      this.used = 0;
    }
    while (this.used > this.bytes) this.dropOne();
  }

  /** Most caches stop growing long before their estimate does. The caches cannot have grown more than the process. */
  private isOverestimate(): boolean {
    if (this.drops > 0) return false;
    const rss = process.memoryUsage.rss();
    this.leastRss = Math.min(this.leastRss, rss);
    return rss - this.leastRss + BALLAST_BYTES < this.bytes / 2;
  }

  /** Documents visit the patterns in a circle, so dropping the oldest would drop each just before its turn. */
  private dropOne(): void {
    const { holders } = this;
    const index = Math.floor(Math.random() * holders.length);
    const holder = holders[index];
    holders[index] = holders[holders.length - 1];
    holders.pop();
    this.used -= holder.weight;
    this.unseen += holder.weight;
    holder.weight = 0;
    holder.value = undefined;
    this.drops++;
    if (this.unseen < BALLAST_BYTES) return;
    this.unseen -= BALLAST_BYTES;
    if (this.ballast.push(new ArrayBuffer(BALLAST_BYTES)) * BALLAST_BYTES > this.bytes) this.ballast.shift();
  }
}
