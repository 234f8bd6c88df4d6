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

  engineCall(pattern: number, bytes: number): void {
    this.engineCalls[pattern]++;
    this.bytesVerified[pattern] += bytes;
    this.work[pattern] += engineCost(bytes);
  }
}
