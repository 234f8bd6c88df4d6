// A plan as the kernel has it: in a plot of one of the thread's arenas, with room for what its batches keep.
import { MAX_INT } from '../common/int-list.js';
import type { Catalog } from '../patterns/catalog.js';
import type { SetPlan } from '../plan/plan.js';
import type { Tuning } from '../plan/tuning.js';
import { MAX_STEPS } from '../probe/memory.js';
import { ProbeCode } from '../probe/probe-code.js';
import { letterOf } from '../probe/word-check.js';
import { MARGIN } from '../scan/memory.js';
import { Run } from '../scan/runs.js';
import { Scanner, ScannerSize } from '../scan/scanner.js';
import { SweepLayout } from '../sweep/layout.js';
import { kindOf } from '../text/boundaries.js';
import { Arenas, type Plot, roomFor, type Ticket } from '../wasm/arena.js';
import { BINARIES } from '../wasm/binaries.js';
import { type Instance, Kernel, MAX_MEMORY_BYTES } from '../wasm/kernel.js';
import { use } from '../wasm/machine.js';
import { HOST } from './kernel/host.js';
import { ENTRIES } from './kernel/sift.js';
import { HEAD_START } from './ledger.js';
import { KEPT_PAIRS, Kept, Plan, Status, WORK_BYTES } from './memory.js';
import { STINT } from './rival.js';

type Entries = typeof ENTRIES;

const KERNEL = new Kernel(BINARIES.sieve, ENTRIES, { ...HOST, kindOf, letterOf });

const arenasOf = (instantiate: (bytes: number) => Instance<Entries>): Arenas<Entries, Home> =>
  new Arenas(WORK_BYTES, instantiate);
const ARENAS = {
  compiled: arenasOf((bytes) => KERNEL.compiled(bytes) ?? KERNEL.plain(bytes)),
  plain: arenasOf((bytes) => KERNEL.plain(bytes)),
};

/** The room for the probe's programs: a guess from the patterns' length, which is raised where it proves too low. */
const CODE_BYTES = { least: 1 << 17, perUnit: 64, most: 80 << 20 };

/** So much of a plan's records stays in the cache beside the text and the scan's table. */
const CACHED_BYTES = 1 << 17;

/** For each word of `Plan` that is an array: what is copied there, or its length in words if it starts as zeros. */
type Part = readonly [Plan, Uint8Array | Int32Array | number];

function partsOf(plan: SetPlan, { size, oneToOne, data }: Catalog, sweep: Int32Array | undefined): Part[] {
  const { words, firstIndices, nextIndices } = data;
  const { companions, slots, wholeTexts } = plan;
  const onlyIf = (isNeeded: boolean, ...parts: Part[]): Part[] => (isNeeded ? parts : []);
  return [
    [Plan.Dispatch, plan.dispatch],
    [Plan.WordBytes, words.bytes],
    [Plan.Programs, plan.cuts.length],
    [Plan.Statuses, Status.Size * size],
    [Plan.Spent, slots],
    [Plan.Found, KEPT_PAIRS + nextIndices.length],
    [Plan.Bitmap, (nextIndices.length >> 5) + 1],
    [Plan.Summary, (nextIndices.length >> 10) + 1],
    ...onlyIf(plan.openings.length > 0, [Plan.Openings, plan.openings]),
    ...(sweep ? [[Plan.Unfiltered, sweep] as const] : []),
    ...onlyIf(!oneToOne, [Plan.FirstIndices, firstIndices], [Plan.NextIndices, nextIndices]),
    ...onlyIf(
      companions.length > 0,
      [Plan.Companions, companions],
      [Plan.Latest, slots],
      [Plan.Next, slots],
      [Plan.Deferred, companions.length],
    ),
    ...onlyIf(
      wholeTexts.length > 0,
      [Plan.WholeTexts, wholeTexts],
      [Plan.WordStarts, words.starts],
      [Plan.WordBits, words.bits],
    ),
  ];
}

export class Home {
  readonly code: ProbeCode;
  readonly scanners: readonly Scanner[];
  /** Whether each scanner has all its rows. */
  isWarm = false;
  /** The word of its `Kept`. */
  readonly kept: number;

  constructor(
    readonly plot: Plot<Entries>,
    plan: SetPlan,
    catalog: Catalog,
    parts: readonly Part[],
    sizes: readonly ScannerSize[],
    tuning: Tuning,
  ) {
    const { i32, f64 } = plot.instance.memory;
    this.kept = plot.takeWords(Kept.Plan + Plan.End - Plan.Home);
    f64[(this.kept + Kept.Allowance) >> 1] = tuning.hitAllowance;
    f64[(this.kept + Kept.HeadStart) >> 1] = tuning.loopAllowance * HEAD_START;
    f64[(this.kept + Kept.StintLength) >> 1] = tuning.loopAllowance * STINT;
    i32[this.kept + Kept.ProbeSteps] = Math.min(MAX_STEPS, tuning.probeSteps);
    const set = (register: Plan, value: number): void => {
      i32[this.kept + Kept.Plan + register - Plan.Home] = value;
    };
    set(Plan.Home, this.kept);
    set(Plan.Slots, plan.slots);
    for (const [register, part] of parts)
      set(register, typeof part === 'number' ? plot.takeWords(part) : plot.put(part));
    this.scanners = sizes.map((size) => new Scanner(size, plot));
    for (const [i, { automaton }] of sizes.entries())
      set(automaton === plan.letters ? Plan.Letters : Plan.Shapes, this.scanners[i].word);
    const runs = plan.runs.map(({ bytes, length, output }) =>
      plot.put(Int32Array.of(plot.put(bytes), length, output, 0)),
    );
    if (runs.length > 0) set(Plan.Runs, plot.put(Int32Array.from([runs.length, ...runs])));
    set(Plan.WholeTextSlots, plan.wholeTexts.length);
    set(Plan.Patterns, catalog.size);
    set(Plan.Waiting, plan.waiting);
    set(Plan.FirstWaiting, plan.firstWaiting);
    set(Plan.Scans, Number(sizes.length + runs.length > 0));
    set(Plan.SeesAll, Number(plan.unfiltered.length + plan.wholeTexts.length + plan.openings.length > 0));
    set(Plan.IsLarge, Number(plan.dispatch.byteLength > CACHED_BYTES));
    set(Plan.Reach, Math.min(MARGIN, tuning.probeReach));
    set(Plan.SummaryWords, (catalog.data.nextIndices.length >> 10) + 1);
    this.code = new ProbeCode(plot, tuning.programWords);
  }
}

/** Finds a plan its home, again whenever that has been given up or has too little room. */
export class Tenant {
  private readonly arenas: Arenas<Entries, Home>;
  private readonly sizes: readonly ScannerSize[];
  private ticket: Ticket | undefined;
  private sweepLayout: SweepLayout | undefined;
  private codeBytes: number;
  /** The text that is left to scan before the scanners get their rows. */
  private warmUpBytes: number;

  constructor(
    private readonly plan: SetPlan,
    private readonly catalog: Catalog,
    private readonly tuning: Tuning,
  ) {
    this.arenas = tuning.plainTwin ? ARENAS.plain : ARENAS.compiled;
    this.sizes = [plan.letters, plan.shapes]
      .filter(({ longest }) => longest > 0)
      .map(
        (automaton) =>
          new ScannerSize(automaton, automaton === plan.letters ? plan.filter : undefined, tuning),
      );
    this.codeBytes = Math.min(CODE_BYTES.most, CODE_BYTES.least + CODE_BYTES.perUnit * catalog.treeUnits);
    this.warmUpBytes = tuning.warmUpBytes;
  }

  get home(): Home | undefined {
    return this.ticket && this.arenas.homeOf(this.ticket);
  }

  get sweep(): SweepLayout {
    this.sweepLayout ??= new SweepLayout(this.plan.unfiltered, this.catalog.parsed, this.tuning);
    return this.sweepLayout;
  }

  /** Its scanners as they will be, for `explain`. */
  warmScanners(): readonly Scanner[] {
    return this.enter(MAX_INT).scanners;
  }

  /** Puts its memory to use, for a batch of so many bytes. */
  enter(bytes: number): Home {
    let { home } = this;
    if (home?.code.isFull && this.codeBytes < CODE_BYTES.most) {
      this.codeBytes = Math.min(CODE_BYTES.most, 4 * this.codeBytes);
      home = undefined;
    }
    home ??= this.move();
    use(home.plot.instance.memory);
    return home.isWarm ? home : this.warmUp(home, bytes);
  }

  private warmUp(given: Home, bytes: number): Home {
    this.warmUpBytes -= bytes;
    if (this.warmUpBytes >= 0) return given;
    const wanted = given.scanners.reduce((sum, { roomWanted }) => sum + roomWanted, 0);
    const home = wanted > 0 && given.plot.room < wanted + CODE_BYTES.least ? this.move() : given;
    use(home.plot.instance.memory);
    for (const scanner of home.scanners) scanner.warmUp(bytes + this.tuning.warmUpBytes);
    home.isWarm = home.scanners.every(({ isWarm }) => isWarm);
    return home;
  }

  private move(): Home {
    const { plan, catalog, sizes, tuning } = this;
    const parts = partsOf(plan, catalog, plan.unfiltered.length > 0 ? this.sweep.words : undefined);
    const room = [
      ...parts.map(([, part]) => roomFor(typeof part === 'number' ? 4 * part : part.byteLength)),
      ...sizes.map(({ compactBytes, laterBytes }) => compactBytes + laterBytes),
      plan.runs.length * (256 + roomFor(4 * Run.Size) + 4),
      this.codeBytes,
    ].reduce((sum, bytes) => sum + bytes);
    if (WORK_BYTES + room > MAX_MEMORY_BYTES)
      throw new RangeError(
        `the plan of these patterns needs ${room} bytes, and the limit is ${MAX_MEMORY_BYTES - WORK_BYTES}: split them into several sets`,
      );
    this.ticket = this.arenas.claim(
      room,
      !this.ticket,
      (plot) => new Home(plot, plan, catalog, parts, sizes, tuning),
    );
    return this.home as Home;
  }
}
