// Looks at the text on both sides of a hit. Trees and programs are made at a cut's first hit.
import { cutAt } from '../analysis/address.js';
import { canHold, type Extent, extentOfPath } from '../analysis/extent.js';
import type { Cut } from '../analysis/path.js';
import type { Catalog } from '../patterns/catalog.js';
import { PROBE_STEP, PROBED_HIT } from '../plan/costs.js';
import type { Subject } from '../text/subject.js';
import { Probe, Step, Verdict } from './probe.js';

const NOT_COMPILED = 0;

/** A window is followed for so many bytes, or this share of its document. A longer one is taken to reach as far as it may. */
const MIN_FOLLOWED = 1 << 14;
const FOLLOWED_SHARE = 1 / 256;

/** How far one side of a cut can reach: this many bytes, and only over those marked in `holds`. */
interface Reach {
  readonly maxLength: number;
  readonly holds: Uint8Array;
}

/** A cut is given by its offset in the plan's `cuts`, and a position by its offset in the subject's buffer. */
export class HitProbes {
  /** The cost of the last look, in the units of plan/costs. */
  work = 0;
  /** Set by `enclose` and `widen`: every match through the hit lies within `[start, end)`, and starts by `lastStart`. */
  start = 0;
  lastStart = 0;
  end = 0;

  private readonly probe: Probe;
  /** At each cut's offset, its backward program and then its forward one. */
  private readonly programs: Int32Array;
  private readonly reaches = new Map<number, readonly [Reach, Reach]>();
  private readonly byteSets = new Map<bigint, Uint8Array>();

  constructor(
    private readonly cuts: Int32Array,
    private readonly catalog: Catalog,
    private readonly subject: Subject,
    probeSteps: number,
  ) {
    this.probe = new Probe(subject, probeSteps);
    this.programs = new Int32Array(cuts.length);
  }

  /** Whether a match passes `cut` at `position`. */
  check(pattern: number, cut: number, position: number): Verdict {
    const after = this.probeAfter(pattern, cut, position, false);
    if (after === Verdict.No) return after;
    const before = this.probeBefore(cut, position, false);
    return before === Verdict.Yes ? after : before;
  }

  /** Like `check`, and sets the tightest window it can. Yes means that the window is the only match. */
  enclose(pattern: number, cut: number, position: number): Verdict {
    const { probe } = this;
    const after = this.probeAfter(pattern, cut, position, true);
    if (after === Verdict.No) return after;
    const { gaveUp, lowest, highest } = probe;
    const before = this.probeBefore(cut, position, true);
    if (before === Verdict.No) return before;
    if (gaveUp || probe.gaveUp) this.widen(pattern, cut, position);
    if (!gaveUp) this.end = highest;
    if (!probe.gaveUp) {
      this.start = probe.lowest;
      this.lastStart = probe.highest;
    }
    return lowest === highest && probe.lowest === probe.highest ? Math.min(before, after) : Verdict.Maybe;
  }

  /** Sets the window from the pattern's extent alone: out to its length, or to a byte it cannot hold. */
  widen(pattern: number, cut: number, position: number): void {
    const { buffer } = this.subject;
    const [before, after] = this.reachesOf(pattern, cut);
    const first = Math.max(this.subject.start, position - before.maxLength);
    const last = Math.min(this.subject.end, position + after.maxLength);
    let start = position;
    let end = position;
    const followed = Math.max(MIN_FOLLOWED, FOLLOWED_SHARE * this.subject.length) | 0;
    const [low, high] = [Math.max(first, position - followed), Math.min(last, position + followed)];
    while (start > low && before.holds[buffer[start - 1]]) start--;
    while (end < high && after.holds[buffer[end]]) end++;
    this.work += end - start;
    this.start = start === low ? first : start;
    this.lastStart = position;
    this.end = end === high ? last : end;
  }

  private probeAfter(pattern: number, cut: number, position: number, exhaustive: boolean): Verdict {
    if (this.programs[cut] === NOT_COMPILED) this.compile(pattern, cut);
    const verdict = this.probe.run(this.programs[cut + 1], position, Step.Forward, exhaustive);
    this.work = PROBED_HIT + PROBE_STEP * this.probe.steps;
    return verdict;
  }

  /** Follows `probeAfter`, and adds to its work. */
  private probeBefore(cut: number, position: number, exhaustive: boolean): Verdict {
    const verdict = this.probe.run(this.programs[cut], position, Step.Backward, exhaustive);
    this.work += PROBE_STEP * this.probe.steps;
    return verdict;
  }

  private sidesOf(pattern: number, cut: number): Cut {
    return cutAt(this.catalog.parsed(pattern).tree, this.cuts.subarray(cut + 1, cut + 1 + this.cuts[cut]));
  }

  private compile(pattern: number, cut: number): void {
    const { before, after } = this.sidesOf(pattern, cut);
    this.programs[cut] = this.probe.code.compile(before, 'backward');
    this.programs[cut + 1] = this.probe.code.compile(after, 'forward');
  }

  private reachesOf(pattern: number, cut: number): readonly [Reach, Reach] {
    let reaches = this.reaches.get(cut);
    if (!reaches) {
      const { before, after } = this.sidesOf(pattern, cut);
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
