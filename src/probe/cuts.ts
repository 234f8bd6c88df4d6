// What the probe and the windows need of a plan's cuts. Trees, programs and reaches are made when they are first wanted.
import { cutAt } from '../analysis/address.js';
import { canHold, type Extent, extentOfPath } from '../analysis/extent.js';
import type { Cut } from '../analysis/path.js';
import { NONE } from '../common/int-list.js';
import type { Catalog } from '../patterns/catalog.js';
import { PROBE_STEP, PROBED_HIT } from '../plan/costs.js';
import { Scan } from '../scan/memory.js';
import type { Subject } from '../text/subject.js';
import { i32 } from '../wasm/machine.js';
import { Probe } from './memory.js';
import type { ProbeCode, Purpose } from './probe-code.js';

/** A window is followed for so many bytes, or this share of its document. A longer one is taken to reach as far as it may. */
const MIN_FOLLOWED = 1 << 14;
const FOLLOWED_SHARE = 1 / 256;

/** A cut is lengthened when its doubts have sent the engine a byte for each word of its program, in at least so many runs. */
const LEAST_DOUBTS = 4;

/** How far one side of a cut can reach: this many bytes, and only over those marked in `holds`. */
interface Reach {
  readonly maxLength: number;
  readonly holds: Uint8Array;
}

/** The cost of the probe's last look, in the units of plan/costs. A kernel can ask too. */
export function probeWork(): number {
  return PROBED_HIT + PROBE_STEP * i32[Probe.Steps];
}

/** A cut is given by its offset in the plan's `cuts`, and a position by its offset in the subject's buffer. */
export class Cuts {
  /** Set by `takeWindow` and `widen`: every match through the hit lies within `[start, end)`. After the first, it also starts by `lastStart`. */
  start = 0;
  lastStart = 0;
  end = 0;
  /** What that has cost, with the probe before it. */
  work = 0;

  /** For each cut with a program that was cut short: the bytes of the documents in which it has said maybe. */
  private readonly doubts = new Map<number, number>();
  private readonly reaches = new Map<number, readonly [Reach, Reach]>();
  private readonly byteSets = new Map<bigint, Uint8Array>();

  constructor(
    private readonly cuts: Int32Array,
    private readonly catalog: Catalog,
    private readonly subject: Subject,
  ) {}

  /** Writes its backward program to the word `programs`, and its forward one after that. */
  compile(pattern: number, cut: number, code: ProbeCode, programs: number): void {
    if (this.write(pattern, cut, code, programs, 'side')) this.doubts.set(cut, 0);
  }

  /** For a cut at which the probe has said maybe. Long programs take milliseconds to write, so they wait until that has often happened. */
  lengthen(pattern: number, cut: number, code: ProbeCode, programs: number): void {
    const before = this.doubts.get(cut);
    if (before === undefined) return;
    const bytes = before + Math.min(this.subject.length, code.usualWords / LEAST_DOUBTS);
    if (bytes < code.usualWords) return void this.doubts.set(cut, bytes);
    this.doubts.delete(cut);
    if (code.hasRoomForLong) this.write(pattern, cut, code, programs, 'long side');
  }

  /** Sets the window that the probe has found, widened on a side on which it gave up. */
  takeWindow(pattern: number, cut: number, position: number): void {
    const [origin, first, last] = [i32[Scan.Origin], i32[Probe.First], i32[Probe.Last]];
    if (first === NONE || last === NONE) this.widen(pattern, cut, position);
    else this.work = probeWork();
    if (last !== NONE) this.end = last - origin;
    if (first !== NONE) this.start = first - origin;
    // A match that starts at the window's end is another window's.
    this.lastStart =
      first === NONE ? Math.max(this.start, Math.min(position, this.end - 1)) : i32[Probe.LastStart] - origin;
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
    this.work = probeWork() + end - start;
    this.start = start === low ? first : start;
    this.end = end === high ? last : end;
  }

  /** Returns whether either program was cut short. */
  private write(pattern: number, cut: number, code: ProbeCode, programs: number, purpose: Purpose): boolean {
    const { before, after } = this.sidesOf(pattern, cut);
    i32[programs + 1] = code.compile(after, 'forward', purpose);
    const { wasCutShort } = code;
    i32[programs] = code.compile(before, 'backward', purpose);
    return wasCutShort || code.wasCutShort;
  }

  private sidesOf(pattern: number, cut: number): Cut {
    return cutAt(this.catalog.parsed(pattern).tree, this.cuts.subarray(cut + 1, cut + 1 + this.cuts[cut]));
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
