// The naive loop, as the sieve's rival. Where hits cost more than the engines would, the engines take over.
import { bulkOf } from '../analysis/bulk.js';
import { Want } from '../engine/engine.js';
import type { Engines } from '../engine/engines.js';
import { compileCost, ENGINE_BYTE, ENGINE_CALL } from '../plan/costs.js';
import { Subject } from '../text/subject.js';
import { Effort, Stint } from './memory.js';

/** RE2 at its quickest, when it only looks for a pattern's first byte, or for none. */
const LEAST_CALL = ENGINE_CALL / 2;
const LEAST_BYTE = 0.03;

/** The work of hits between two comparisons. Each trial that the sieve wins makes the wait for the next longer. */
export const STINT = 1e6;
const BACKOFF = 4;
const MAX_WAIT = 1000 * STINT;

/** After a stint that the engines would have won, they get this many times its work. */
const TURN = 16;

/** Telling candidates from the rest is worth this much, however quick the engines may be. */
const CANDIDATES_WORK = 5e6;

/** A trial runs so many patterns on so many bytes, and goes through so many matches of each. */
export const TRIAL_PATTERNS = 6;
const TRIAL_BYTES = 4096;
const TRIAL_MATCHES = 16;

/** The first run compiles, the machine may stall in any, and a quick one is cold until it has been made many times. */
const LEAST_RUNS = 3;
const MOST_RUNS = 64;
const WARM_UP = 100_000;

/** A run that is this quick may be all call, as that of an anchored pattern is. Only a longer one shows what a byte costs. */
const BRIEF_RUN = 16 * ENGINE_CALL;
const LONG_TRIAL_BYTES = 16 * TRIAL_BYTES;

/**
 * An engine may take anything from no time to hundreds of nanoseconds for a byte, so no model can say who
 * is quicker. Whenever the hits have cost more than the naive loop might, some of its runs are timed.
 */
export class Rival {
  /** The work for which the engines may now run on documents that have not been scanned. */
  credit = 0;
  private byteCost = ENGINE_BYTE;
  private sinceTrial = 0;
  private wait = 0;
  /** What is left for hits to cost before compiling all the engines is worth it. */
  private unpaid: number | undefined;

  /** Hits may cost `allowance` times as much as the engines. */
  constructor(
    readonly effort: Effort,
    private readonly engines: Engines,
    private readonly allowance: number,
  ) {}

  /** Of so many patterns, on documents of so many bytes in all. */
  timeOfRuns(patterns: number, bytes: number, documents = 1): number {
    return patterns * (LEAST_CALL * documents + this.byteCost * bytes);
  }

  /** What hits may cost in place of those runs. */
  costOf(patterns: number, bytes: number, documents = 1): number {
    const cost = this.timeOfRuns(patterns, bytes, documents) + (this.unpaid ?? 0);
    if (this.effort !== Effort.None) return this.allowance * cost;
    return this.allowance * Math.min(cost, CANDIDATES_WORK + patterns * LEAST_BYTE * bytes);
  }

  /** Judges a stint in which so many patterns were open. `sample` gives some of them, and the subject has a hit near `position`. */
  compare(
    stint: Float64Array,
    patterns: number,
    sample: () => readonly number[],
    subject: Subject,
    position: number,
  ): void {
    if (this.effort <= Effort.Counted) return;
    const [work, bytes, documents] = [stint[Stint.Work], stint[Stint.Bytes], stint[Stint.Documents]];
    if (work < this.allowance * patterns * (LEAST_CALL * documents + LEAST_BYTE * bytes)) return;
    this.unpaid = Math.max(
      0,
      (this.unpaid ?? patterns * this.meanCompileCost(sample())) - work / this.allowance,
    );
    if (this.unpaid > 0) return;
    const isBeaten = (): boolean => work > this.costOf(patterns, bytes, documents);
    this.sinceTrial += work;
    if (this.sinceTrial < this.wait && !isBeaten()) return;
    const tried = sample();
    if (this.try(tried, subject, position, TRIAL_BYTES) < BRIEF_RUN && subject.length > TRIAL_BYTES)
      this.try(tried, subject, position, LONG_TRIAL_BYTES);
    this.sinceTrial = 0;
    this.wait = isBeaten() ? 0 : Math.min(MAX_WAIT, BACKOFF * (this.wait + STINT));
    if (isBeaten()) this.credit = TURN * work;
  }

  private meanCompileCost(patterns: readonly number[]): number {
    return patterns.reduce(
      (sum, pattern) => sum + compileCost(bulkOf(this.engines.parsed(pattern).tree).ranges) / patterns.length,
      0,
    );
  }

  /** Learns the cost of a byte from so many near `position`. Returns the mean time of a run. */
  private try(patterns: readonly number[], subject: Subject, position: number, bytes: number): number {
    if (patterns.length === 0) return 0;
    const end = Math.min(subject.end, Math.max(position, subject.start + bytes));
    const part = new Subject().moveTo(subject.buffer, Math.max(subject.start, end - bytes), end);
    const mean =
      patterns.reduce((sum, pattern) => sum + this.leastTimeOf(pattern, part), 0) / patterns.length;
    this.byteCost = Math.max(LEAST_BYTE, (mean - LEAST_CALL) / (part.length + 1));
    return mean;
  }

  private leastTimeOf(pattern: number, part: Subject): number {
    let least = Infinity;
    for (let runs = 0; runs < LEAST_RUNS || (runs < MOST_RUNS && runs * least < WARM_UP); runs++)
      least = Math.min(least, this.timeOf(pattern, part));
    return least;
  }

  /** In nanoseconds. */
  private timeOf(pattern: number, part: Subject): number {
    const engine = this.engines.of(pattern);
    const { length } = part;
    const start = performance.now();
    let share = 1;
    if (this.effort === Effort.Whether) engine.test(part);
    else if (this.effort === Effort.FirstMatch) engine.search(part, 0, length, Want.End);
    else {
      let [from, left] = [0, TRIAL_MATCHES];
      for (; left > 0 && from < length; left--) {
        const found = engine.search(part, from, length, Want.End);
        from = Array.isArray(found) ? found[1] : length;
      }
      share = (from + 1) / (length + 1);
    }
    return (1e6 * (performance.now() - start)) / share;
  }
}
