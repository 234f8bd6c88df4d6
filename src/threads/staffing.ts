import { availableParallelism } from 'node:os';

/** More threads than this is a slip of the finger, and would exhaust memory. */
const MAX_WORKERS = 256;

/** A new thread must start, compile the patterns and warm up. 'auto' first matches for longer than that. */
const START_UP_MS = 400;
const COMPILES = 3;

/** Decides when a join gets worker threads, and how many. */
export class Staffing {
  /** Time spent matching on the calling thread. */
  matchingMs = 0;
  private readonly start = performance.now();
  private readonly cores = availableParallelism();

  constructor(
    private readonly wanted: number | 'auto',
    private readonly compileMs: number,
  ) {}

  static check(wanted: unknown): void {
    if (
      wanted === 'auto' ||
      (Number.isInteger(wanted) && Number(wanted) >= 0 && Number(wanted) <= MAX_WORKERS)
    )
      return;
    throw new RangeError(
      `workers must be 'auto' or a whole number from 0 to ${MAX_WORKERS}, not ${String(wanted)}`,
    );
  }

  /** 0 to stay on the calling thread for now. 'auto' takes only as many as that thread can keep fed. */
  workers(now: number): number {
    if (this.wanted !== 'auto') return this.wanted;
    if (this.cores < 2 || this.matchingMs < START_UP_MS + COMPILES * this.compileMs) return 0;
    const otherMs = Math.max(1, now - this.start - this.matchingMs);
    return Math.min(this.cores, MAX_WORKERS, Math.ceil((2 * this.matchingMs) / otherMs));
  }
}
