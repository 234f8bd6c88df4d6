// Chooses how a scanner reads its next chunk, by what each way has lately cost on this text.

export const enum Gear {
  /** The automaton on every byte. */
  Walk,
  /** The skip filter, with this stride. */
  Stride1,
  Stride2,
}

/** Rough nanoseconds: for a byte in each gear, and for each position that the filter lets pass. */
const BYTE_COSTS = [0.75, 0.2, 0.12];
const PASS_COST = 16;

/** A gear is tried for this many bytes, and the best then runs for many times as long. */
const TRIAL_BYTES = 1 << 14;
const RUN_BYTES = 1 << 21;

/** Whether confirming so many positions is quicker than walking their chunk. */
export function worthConfirming(passed: number, bytes: number): boolean {
  return passed * PASS_COST < BYTE_COSTS[Gear.Walk] * bytes + 4 * PASS_COST;
}

export class Gears {
  current = Gear.Stride2;
  /** The winner of the latest trials. */
  best = Gear.Stride1;
  private readonly costs = [...BYTE_COSTS];
  private trying = true;
  private bytes = 0;
  private passed = 0;

  /** Notes a chunk in the current gear. */
  note(bytes: number, passed: number): void {
    this.bytes += bytes;
    this.passed += passed;
    if (this.bytes < (this.trying ? TRIAL_BYTES : RUN_BYTES)) return;
    const { costs, current } = this;
    const cost = BYTE_COSTS[current] + (PASS_COST * this.passed) / this.bytes;
    costs[current] = (costs[current] + cost) / 2;
    this.bytes = 0;
    this.passed = 0;
    if (!this.trying || current === Gear.Stride2) {
      this.current = this.trying ? Gear.Stride1 : Gear.Stride2;
      this.trying = true;
    } else {
      this.best = costs.indexOf(Math.min(...costs));
      this.current = this.best;
      this.trying = false;
    }
  }
}
