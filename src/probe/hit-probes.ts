import { canHold, type Extent, extentOfPath } from '../analysis/extent.js';
import type { Cut } from '../analysis/path.js';
import { PROBE_STEP, PROBED_HIT } from '../plan/costs.js';
import { Probe, Step, Verdict } from './probe.js';

const NOT_COMPILED = -1;

/** How far one side of a cut can reach: this many bytes, and only over those marked in `holds`. */
interface Reach {
  readonly maxLength: number;
  readonly holds: Uint8Array;
}

/** Looks at the text on both sides of a hit. Programs and reaches are made at a cut's first hit. */
export class Inspector {
  /** The cost of the last inspection, in the units of plan/costs. */
  work = 0;
  /** Set by `enclose` and `widen`: every match through the hit lies within `[start, end)`. */
  start = 0;
  end = 0;

  private readonly probe: Probe;
  /** For each cut, its backward program and then its forward one. */
  private readonly programs: Int32Array;
  private readonly reaches = new Map<number, readonly [Reach, Reach]>();
  private readonly byteSets = new Map<bigint, Uint8Array>();

  constructor(
    private readonly cuts: readonly Cut[],
    probeSteps: number,
  ) {
    this.probe = new Probe(probeSteps);
    this.programs = new Int32Array(2 * cuts.length).fill(NOT_COMPILED);
  }

  /** Whether a match passes `cut` at `position`. */
  check(cut: number, bytes: Uint8Array, position: number): Verdict {
    const after = this.probeAfter(cut, bytes, position, false);
    if (after === Verdict.No) return after;
    const before = this.probeBefore(cut, bytes, position, false);
    return before === Verdict.Yes ? after : before;
  }

  /** Like `check`, and sets the tightest window it can. Yes means that the window is the only match. */
  enclose(cut: number, bytes: Uint8Array, position: number): Verdict {
    const { probe } = this;
    const after = this.probeAfter(cut, bytes, position, true);
    if (after === Verdict.No) return after;
    const { gaveUp, lowest, highest } = probe;
    const before = this.probeBefore(cut, bytes, position, true);
    if (before === Verdict.No) return before;
    if (gaveUp || probe.gaveUp) this.widen(cut, bytes, position);
    if (!gaveUp) this.end = highest;
    if (!probe.gaveUp) this.start = probe.lowest;
    return lowest === highest && probe.lowest === probe.highest ? Math.min(before, after) : Verdict.Maybe;
  }

  /** Sets the window from the pattern's extent alone: out to its length, or to a byte it cannot hold. */
  widen(cut: number, bytes: Uint8Array, position: number): void {
    const [before, after] = this.reachesOf(cut);
    const first = Math.max(0, position - before.maxLength);
    const last = Math.min(bytes.length, position + after.maxLength);
    let start = position;
    let end = position;
    while (start > first && before.holds[bytes[start - 1]]) start--;
    while (end < last && after.holds[bytes[end]]) end++;
    this.start = start;
    this.end = end;
    this.work += end - start;
  }

  private probeAfter(cut: number, bytes: Uint8Array, position: number, exhaustive: boolean): Verdict {
    if (this.programs[2 * cut] === NOT_COMPILED) this.compile(cut);
    const verdict = this.probe.run(this.programs[2 * cut + 1], bytes, position, Step.Forward, exhaustive);
    this.work = PROBED_HIT + PROBE_STEP * this.probe.steps;
    return verdict;
  }

  /** Follows `probeAfter`, and adds to its work. */
  private probeBefore(cut: number, bytes: Uint8Array, position: number, exhaustive: boolean): Verdict {
    const verdict = this.probe.run(this.programs[2 * cut], bytes, position, Step.Backward, exhaustive);
    this.work += PROBE_STEP * this.probe.steps;
    return verdict;
  }

  private compile(cut: number): void {
    const { before, after } = this.cuts[cut];
    this.programs[2 * cut] = this.probe.code.compile(before, 'backward');
    this.programs[2 * cut + 1] = this.probe.code.compile(after, 'forward');
  }

  private reachesOf(cut: number): readonly [Reach, Reach] {
    let reaches = this.reaches.get(cut);
    if (!reaches) {
      const { before, after } = this.cuts[cut];
      reaches = [this.reach(extentOfPath(before, 'backward')), this.reach(extentOfPath(after, 'forward'))];
      this.reaches.set(cut, reaches);
    }
    return reaches;
  }

  private reach(extent: Extent): Reach {
    let holds = this.byteSets.get(extent.bytes);
    if (!holds) {
      holds = Uint8Array.from({ length: 256 }, (_, byte) => Number(canHold(extent, byte)));
      this.byteSets.set(extent.bytes, holds);
    }
    return { maxLength: extent.maxLength, holds };
  }
}
