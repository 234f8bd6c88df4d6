// Bounds the native memory of a thread's RE2 objects, whose caches of states grow as they read.
import { bulkOf } from '../analysis/bulk.js';
import type { Sequence } from '../syntax/tree.js';

const BUDGET_BYTES = 192 << 20;

/** Smaller pieces would come from memory that has been used, and be wiped, which takes as much as they are. */
const BALLAST_PIECES = 4;

/** RE2's own limit for one object, and what the smallest takes. */
const MAX_OBJECT_BYTES = 8 << 20;
const MIN_OBJECT_BYTES = 8 << 10;

/** Generous sizes: of one state, and of the instructions for one end of a range in a class. */
const STATE_BYTES = 256;
const RANGE_BYTES = 200;

/** RE2 takes memory only as it runs. It was measured at 75 to 260 kB in a millisecond. */
const BYTES_PER_MS = 400_000;

/** Two looks at the clock cost as much as a short run, so only one run is timed in so many bytes. A call counts for some. */
const TIMED_BYTES = 4096;
const CALL_BYTES = 100;

/** A bound on an object for `tree`: each wide node can double the states, and each character adds some. */
function mostBytes(tree: Sequence): number {
  const { chars, wide, ranges } = bulkOf(tree);
  // A state lists the instructions that are under way, which may be those of every character.
  const states = (STATE_BYTES + 4 * chars) * chars * 2 ** wide;
  return Math.min(MAX_OBJECT_BYTES, MIN_OBJECT_BYTES + RANGE_BYTES * ranges + states);
}

/**
 * Nothing tells how much the objects hold, but three things bound it: their patterns, the time for which they
 * have run, and the growth of the process. When all three are past the budget, all objects are dropped. So one
 * that is made again has worked for long in between, and no set can make the others start over and over.
 */
class Budget {
  bytes = BUDGET_BYTES;
  /** How often the objects have been dropped. */
  drops = 0;
  /** Those of a set that is gone go with it. */
  objects = new WeakMap<object, unknown>();
  /** The bytes that may still be read before a run is timed. */
  untimed = 0;
  private byPatterns = 0;
  private byTime = 0;
  private leastNative: number | undefined;
  private ballast: ArrayBuffer[] = [];

  /** Notes work of RE2, and what the objects that it has made can come to hold. */
  charge(ms: number, mostBytes: number): void {
    this.leastNative ??= this.nativeBytes();
    this.byPatterns += mostBytes;
    this.byTime += BYTES_PER_MS * ms;
    if (Math.min(this.byPatterns, this.byTime) <= this.bytes) return;
    const native = this.nativeBytes();
    this.leastNative = Math.min(this.leastNative, native);
    this.byTime = Math.min(native - this.leastNative, this.byTime);
    if (this.byTime >= this.bytes) this.drop();
    // The next look need not come at once, however near the budget is.
    else this.byTime = Math.min(this.byTime, 0.9 * this.bytes);
  }

  /** The garbage collector does not see native memory. Untouched buffers of that size start a full collection, and each moves it on. */
  private drop(): void {
    this.objects = new WeakMap();
    this.byPatterns = 0;
    this.byTime = 0;
    this.drops++;
    this.ballast = Array.from({ length: BALLAST_PIECES }, () => new ArrayBuffer(this.bytes / BALLAST_PIECES));
  }

  private nativeBytes(): number {
    const { rss, heapTotal, arrayBuffers } = process.memoryUsage();
    // The ballast before this one may not have been freed yet.
    return rss - heapTotal - Math.max(0, arrayBuffers - (this.ballast.length > 0 ? 2 * this.bytes : 0));
  }
}

export const budget = new Budget();

/** Runs `make`, whose RE2 object is garbage at once. */
export function onTrial(make: () => unknown): void {
  const start = performance.now();
  try {
    make();
  } finally {
    budget.charge(performance.now() - start, MAX_OBJECT_BYTES);
  }
}

/** An RE2 object that is made when it is needed, and again after the budget has dropped it. */
export class Cached<T> {
  constructor(
    private readonly tree: Sequence,
    private readonly make: () => T,
  ) {}

  /** `work` has the object read so many bytes. */
  run<R>(bytes: number, work: (object: T) => R): R {
    const known = budget.objects.get(this) as T | undefined;
    const share = bytes + CALL_BYTES;
    budget.untimed -= share;
    if (known && budget.untimed > 0) return work(known);
    budget.untimed = TIMED_BYTES;
    const start = performance.now();
    const object = known ?? this.make();
    budget.objects.set(this, object);
    const result = work(object);
    const ms = performance.now() - start;
    if (known) budget.charge(ms * Math.max(1, TIMED_BYTES / share), 0);
    else budget.charge(ms, mostBytes(this.tree));
    return result;
  }
}
