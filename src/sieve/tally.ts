// What happened to each pattern over some documents. Only `explain` keeps a tally.
import { engineCost } from '../plan/costs.js';

export class Tally {
  readonly hits: Float64Array;
  readonly engineCalls: Float64Array;
  readonly bytesVerified: Float64Array;
  /** In the units of plan/costs. */
  readonly work: Float64Array;

  constructor(patterns: number) {
    this.hits = new Float64Array(patterns);
    this.engineCalls = new Float64Array(patterns);
    this.bytesVerified = new Float64Array(patterns);
    this.work = new Float64Array(patterns);
  }

  probed(pattern: number, hits: number, work: number): void {
    this.hits[pattern] += hits;
    this.work[pattern] += work;
  }

  /** A call that runs several patterns at once counts for each by its `share`. */
  engineCall(pattern: number, bytes: number, share = 1): void {
    this.engineCalls[pattern] += share;
    this.bytesVerified[pattern] += bytes * share;
    this.work[pattern] += engineCost(bytes) * share;
  }
}
