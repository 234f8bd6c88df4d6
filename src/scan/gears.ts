// Chooses how a scanner reads its next chunk, by what each way has lately cost on this text.

/** The automaton on every byte. Gear n > 0 is the skip filter with the n-th of its strides. */
export const WALK = 0;

/** Rough nanoseconds: for a byte in each gear, and for each position that the filter lets pass. */
const BYTE_COSTS = [0.75, 0.25, 0.14];
const PASS_COST = 16;

/** What the test for short literals adds to a byte of the filter. */
const SHORT_COST = 0.2;

/** Each stride is tried for this many bytes, and the best gear then runs for many times as long. */
const TRIAL_BYTES = 1 << 14;
const RUN_BYTES = 1 << 21;

/** Whether confirming so many positions is quicker than walking their chunk. */
export function worthConfirming(passed: number, bytes: number): boolean {
  return passed * PASS_COST < BYTE_COSTS[WALK] * bytes + 4 * PASS_COST;
}

export class Gears {
  current = 1;
  /** The winner of the latest trials. */
  best = 1;
  private readonly byteCosts: readonly number[];
  private readonly costs: number[];
  private trying = true;
  private bytes = 0;
  private passed = 0;

  constructor(hasShort: boolean) {
    this.byteCosts = BYTE_COSTS.map((cost, gear) => (hasShort && gear !== WALK ? cost + SHORT_COST : cost));
    this.costs = [...this.byteCosts];
  }

  /** Notes a chunk in the current gear. */
  note(bytes: number, passed: number): void {
    this.bytes += bytes;
    this.passed += passed;
    if (this.bytes < (this.trying ? TRIAL_BYTES : RUN_BYTES)) return;
    const { costs, current } = this;
    const cost = this.byteCosts[current] + (PASS_COST * this.passed) / this.bytes;
    costs[current] = (costs[current] + cost) / 2;
    this.bytes = 0;
    this.passed = 0;
    if (!this.trying || current < costs.length - 1) {
      this.current = this.trying ? current + 1 : 1;
      this.trying = true;
    } else {
      this.best = costs.indexOf(Math.min(...costs));
      this.current = this.best;
      this.trying = false;
    }
  }
}
