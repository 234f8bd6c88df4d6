// Runs the kernel on a batch, block by block, and does for it what needs JavaScript.
import type { Engines } from '../engine/engines.js';
import type { Catalog } from '../patterns/catalog.js';
import { SCAN_BYTE } from '../plan/costs.js';
import type { SetPlan } from '../plan/plan.js';
import type { Tuning } from '../plan/tuning.js';
import type { Cuts } from '../probe/cuts.js';
import { Probe, Verdict } from '../probe/memory.js';
import type { Tracer } from '../probe/tracer.js';
import { MAX_BLOCK, Scan } from '../scan/memory.js';
import { loadText } from '../scan/text.js';
import { Group, PIECE } from '../sweep/memory.js';
import type { Batch } from '../text/batch.js';
import { copyBytes } from '../text/copy.js';
import type { Subject } from '../text/subject.js';
import { f64, i32, NO_MEMORY, u8, use } from '../wasm/machine.js';
import { type Home, Tenant } from './home.js';
import { Asked, EFFORT_SHIFT } from './kernel/batch.js';
import { type Host, serving } from './kernel/host.js';
import { DONE } from './kernel/sift.js';
import { Ledger } from './ledger.js';
import { ANSWERED, Cost, Doc, Effort, ENDS, Job, LOADED_DOCUMENTS, Plan, STARTS } from './memory.js';
import type { Tally } from './tally.js';
import type { Verifier } from './verifier.js';

const BLOCK_GROWTH = 8;

/** Fewer documents are copied one by one. */
const MIN_BULK_COPY = 32;

/** A larger memory is let go after each batch, so that it does not outlive its set. */
const KEPT_MEMORY_BYTES = 1 << 25;

const GONE = undefined as never;

/** What the sieve and its verifiers work with. */
export interface Tools {
  readonly catalog: Catalog;
  readonly tuning: Tuning;
  /** The current document. */
  readonly subject: Subject;
  readonly engines: Engines;
  readonly tracer: Tracer;
  /** These change with each plan. */
  readonly plan: SetPlan;
  readonly cuts: Cuts;
}

export class Sieve implements Host {
  readonly tenant: Tenant;
  readonly ledger: Ledger;
  /** Of the batch under way. It does not hold on to that. */
  private batch!: Batch;
  private verifier!: Verifier;
  private tally: Tally | undefined;
  private home: Home | undefined;

  constructor(private readonly tools: Tools) {
    const { plan, catalog, subject, engines, tuning } = tools;
    this.tenant = new Tenant(plan, catalog, tuning);
    this.ledger = new Ledger(plan, subject, engines, tuning);
  }

  /** Runs the documents from `first` up to `end`. Returns the cost of what a better plan might save, in the units of plan/costs. */
  run(batch: Batch, first: number, end: number, verifier: Verifier, tally: Tally | undefined): number {
    const { bytes, starts, ends } = batch;
    const start = Math.min(starts[first], ends[first]);
    const last = ends[end - 1];
    const home = this.tenant.enter(last - start);
    const { entries, memory } = home.plot.instance;
    this.batch = batch;
    this.verifier = verifier;
    this.tally = tally;
    // A batch that threw has left its own.
    if (this.home) this.forgetHome();
    serving.host = this;
    const reserves = this.askedOfReserves(batch, first);
    entries.startBatch(home.kept, this.askedOf(verifier, tally) | reserves, first, end, starts[first], last);
    let size = Math.min(MAX_BLOCK, (batch.count === 1 ? 1 : 32) * this.tools.tuning.firstBlock);
    for (let from = start; from !== DONE; size = Math.min(MAX_BLOCK, size * BLOCK_GROWTH)) {
      from = entries.sift(from, loadText(memory, bytes, from, Math.min(last, from + size)));
    }
    if (i32[Job.Answered] > 0) this.takeAnswers();
    const waste = f64[Cost.Waste] + (reserves === Asked.WalksAll ? SCAN_BYTE * (last - start) : 0);
    this.batch = GONE;
    serving.host = GONE;
    if (this.home) this.forgetHome();
    if (u8.length > KEPT_MEMORY_BYTES) use(NO_MEMORY);
    return waste;
  }

  /** Of its last batch, until the thread runs another: the cost of its hits, and the sweep's `Strain`. */
  get costs(): { work: number; strain: number } {
    const own = (this.tenant.home as Home).plot.instance.memory.f64;
    return { work: own[Cost.Work] + own[Cost.OnRegExp], strain: own[Cost.Strain] };
  }

  private askedOf(verifier: Verifier, tally: Tally | undefined): number {
    const effort = tally ? Effort.Counted : verifier.effort;
    this.ledger.expect(effort);
    return (
      verifier.goal |
      (verifier.takesLowest ? Asked.TakesLowest : 0) |
      (tally ? Asked.Tallies : 0) |
      (this.ledger.favoursEngines ? Asked.FavoursEngines : 0) |
      (effort << EFFORT_SHIFT)
    );
  }

  /** The end of the documents from `first` on, up to `end`, that are best run together: `run` treats all as it does the first. */
  likesEnd(batch: Batch, first: number, end: number): number {
    if (!this.tools.plan.omitsReserves) return end;
    const asked = this.askedOfReserves(batch, first);
    let next = first + 1;
    while (next < end && this.askedOfReserves(batch, next) === asked) next++;
    return next;
  }

  /** Either way gives the same answers. */
  private askedOfReserves({ starts, ends }: Batch, document: number): number {
    const { plan, tuning } = this.tools;
    if (!plan.omitsReserves) return 0;
    return ends[document] - starts[document] > tuning.reserveBytes ? Asked.WalksAll : Asked.LacksReserves;
  }

  /** Most short texts never call the host, so the first call of a batch looks it up, for the tracer too. */
  private findHome(): Home {
    if (!this.home) {
      this.home = this.tenant.home;
      this.tools.tracer.moveTo(this.home);
    }
    return this.home as Home;
  }

  private forgetHome(): void {
    this.home = undefined;
    this.tools.tracer.moveTo(undefined);
  }

  /** Gives the verifier, with the subject on the current document. */
  private atDocument(): Verifier {
    const { batch, verifier } = this;
    if (!i32[Doc.IsKnown]) {
      i32[Doc.IsKnown] = 1;
      this.tools.subject.moveTo(batch.bytes, i32[Doc.Start], i32[Doc.End]);
      this.ledger.startDocument();
      this.findHome();
    }
    return verifier;
  }

  loadDocuments(first: number): void {
    const { starts, ends } = this.batch;
    const end = Math.min(i32[Job.Count], first + LOADED_DOCUMENTS);
    i32[Job.FirstLoaded] = first;
    i32[Job.EndLoaded] = end;
    if (end - first >= MIN_BULK_COPY) {
      i32.set(starts.subarray(first, end), STARTS);
      i32.set(ends.subarray(first, end), ENDS);
      return;
    }
    for (let index = first; index < end; index++) {
      i32[STARTS + index - first] = starts[index];
      i32[ENDS + index - first] = ends[index];
    }
  }

  takeAnswers(): void {
    this.verifier.takeAnswers?.(ANSWERED, i32[Job.Answered] >> 1, i32[Plan.Found]);
    i32[Job.FoundEnd] = i32[Plan.Found];
    i32[Job.Answered] = 0;
  }

  compileCut(pattern: number, cut: number): void {
    this.tools.cuts.compile(pattern, cut, this.findHome().code, i32[Plan.Programs] + cut);
  }

  compileGroup(group: number): number {
    const first = group + Group.Members;
    return this.tenant.sweep.compile(
      i32.subarray(first, first + i32[group + Group.Count]),
      this.findHome().code,
    );
  }

  columnOf(char: number): number {
    return this.tenant.sweep.columnOf(char);
  }

  loadPiece(low: number, high: number): void {
    copyBytes(this.batch.bytes.subarray(low, high), this.findHome().plot.instance.memory.bytes, PIECE);
  }

  offerToRival(): void {
    this.ledger.offerToRival(this.atDocument());
  }

  weigh(position: number): void {
    this.ledger.weigh(position, this.atDocument());
  }

  keepPace(): void {
    this.ledger.keepPace(this.atDocument());
  }

  byDocument(pattern: number): void {
    this.ledger.byDocument(pattern, this.atDocument());
  }

  atWord(pattern: number): number {
    const origin = i32[Scan.Origin];
    return this.atDocument().atWord?.(pattern, i32[Probe.First] - origin, i32[Probe.Last] - origin) as number;
  }

  atHit(pattern: number, cut: number, position: number): number {
    const [verifier, verdict] = [this.atDocument(), i32[Probe.Verdict]];
    if (verdict === Verdict.Maybe)
      this.tools.cuts.lengthen(pattern, cut, this.findHome().code, i32[Plan.Programs] + cut);
    return verifier.atHit(pattern, cut, position, verdict);
  }

  onDocument(pattern: number): void {
    this.atDocument().onDocument(pattern);
  }

  endDocument(lowest: number): void {
    this.atDocument().endDocument(i32[Doc.Index], lowest);
  }

  tallyHits(pattern: number, hits: number, work: number): void {
    this.tally?.probed(pattern, hits, work);
  }
}
