// Keeps count of what hits have cost, and gives a pattern to its engine when that is cheaper.
import { MAX_INT } from '../common/int-list.js';
import type { Engines } from '../engine/engines.js';
import { ENGINE_CALL, engineCost } from '../plan/costs.js';
import type { SetPlan } from '../plan/plan.js';
import { Why } from '../plan/strategies.js';
import type { Tuning } from '../plan/tuning.js';
import type { Subject } from '../text/subject.js';
import { type Effort, Rival, TRIAL_PATTERNS } from './rival.js';
import { SETTLED, type Verifier } from './verifier.js';

/** A pattern's row in `status`. */
export const enum Status {
  /** The latest epoch in which it had a hit. */
  Epoch,
  /** What its hits might still cost then. It is negative once the pattern wants no more. */
  Allowance,
  Size,
}

/** The pattern is yet to be looked at when the document ends. */
const DEFERRED = -2;

/** Even on a short document, a pattern may spend on hits what some calls of the engine would cost. */
const SPARE_CALLS = 16;

/** Where any match may end the search, the lowest open pattern is run when hits have cost one run past a start, and then each so many. */
const RUNS_AHEAD = 3;
const HEAD_START = 20_000;

/** If those runs find the match, they come first in so many more documents, as long as they find that too. */
const LEAD_DOCUMENTS = 64;

/** In a longer document, the rival is judged by the patterns that are still open there. */
const LONG_BYTES = 1 << 16;

/**
 * Work stays linear in the text, however many hits it has, and near that of the naive loop. A pattern whose hits
 * have cost a fair part of one engine run gets that run instead, and so do all open patterns where the rival wins.
 */
export class Ledger {
  /** Of the current batch: the cost of all beyond the scan, and that at which it is next to be weighed. */
  work = 0;
  due = 0;
  /** The part of the work that has settled patterns. No better plan would save it, but the engines might. */
  settling = 0;
  /** Stamps with the document's number spare any clearing, so a document costs nothing per pattern. */
  epoch = 0;
  readonly status: Int32Array;
  /** By slot, for crowded records: the latest epoch in which all of its patterns were settled. */
  readonly spent: Int32Array;
  /** Hits up to here are of no interest. */
  skipTo = 0;

  /** By effort. */
  private readonly rivals: Rival[] = [];
  private rival!: Rival;
  /** Up to where the rival has been told of the work. */
  private readonly noted = { work: 0, position: 0, documents: 0 };
  /** Of the current document: how many the batch has up to it and with it. */
  private documents = 0;
  private open = 0;
  private allowance = 0;
  private workBefore = 0;
  /** So many of the `runnable` patterns are not open, and so many of those were run for being the lowest. */
  private passed = 0;
  private runsAhead = 0;
  private readonly lead = { runs: 0, documents: 0 };
  private readonly firstOnRegExp: number;
  private runnableList: readonly number[] | undefined;

  constructor(
    private readonly plan: SetPlan,
    private readonly subject: Subject,
    private readonly engines: Engines,
    private readonly tuning: Tuning,
  ) {
    this.status = new Int32Array(Status.Size * plan.reasons.length);
    this.spent = new Int32Array(plan.slots);
    this.firstOnRegExp = plan.reasons.includes(Why.OnRegExp)
      ? plan.reasons.indexOf(Why.OnRegExp)
      : plan.reasons.length;
  }

  /** Whether the next document may go to the engines, and so need no scan. */
  get favoursEngines(): boolean {
    return this.rival.credit > 0 || this.lead.documents > 0;
  }

  startBatch(position: number, effort: Effort): void {
    this.rivals[effort] ??= new Rival(effort, this.engines, this.tuning.loopAllowance);
    this.rival = this.rivals[effort];
    this.work = 0;
    this.settling = 0;
    this.documents = 0;
    this.noteFrom(position);
  }

  endBatch(position: number): void {
    this.noteUpTo(position);
  }

  startDocument(index: number): void {
    if (this.epoch === MAX_INT) {
      this.epoch = 0;
      this.status.fill(0);
      this.spent.fill(0);
    }
    this.epoch++;
    this.documents = index + 1;
    this.skipTo = this.subject.start;
    this.open = this.plan.waiting;
    this.workBefore = this.work;
    this.passed = 0;
    this.runsAhead = 0;
    const allowance =
      this.tuning.hitAllowance * (engineCost(this.subject.length) + SPARE_CALLS * ENGINE_CALL);
    this.allowance = Math.min(MAX_INT, allowance) | 0;
  }

  /** Settles a new document by the engines, if they have the lead or the rival's credit covers that. */
  offerToRival(verifier: Verifier): void {
    const { rival } = this;
    if (this.lead.documents > 0 && this.takeLead(verifier)) return;
    if (rival.credit <= 0) return;
    rival.credit -= rival.costOf(this.open, this.subject.length);
    if (rival.credit < 0) return;
    this.settleAll(verifier);
    // Where the scan goes on for the patterns on RegExp, its work counts against this document.
    this.noteFrom(this.skipTo);
    if (this.skipTo < this.subject.end) this.noted.documents--;
  }

  /** Takes what the verifier has said of a hit. */
  charge(pattern: number, work: number, verifier: Verifier): void {
    if (work > SETTLED) {
      const row = Status.Size * pattern;
      const left = this.status[row] === this.epoch ? this.status[row + Status.Allowance] : this.allowance;
      this.spend(pattern, work);
      if (work <= left) return void this.mark(pattern, left - work);
      this.byDocument(pattern, verifier);
    } else {
      this.spend(pattern, SETTLED - work);
      this.settling += SETTLED - work;
    }
    this.settle(pattern, verifier);
    if (verifier.stopsEarly) this.keepPace(verifier);
  }

  /** Ends a stint, at a hit in the current document. */
  weigh(position: number, verifier: Verifier): void {
    const { start, end, length } = this.subject;
    const isLong = length > LONG_BYTES;
    this.noteUpTo(position);
    const open = Math.min(this.open, verifier.limit);
    this.rival.compare(
      isLong ? open : this.plan.waiting,
      () => this.sample(isLong, verifier.limit),
      this.subject,
      position,
    );
    const work = this.work - this.workBefore;
    const projected = (work * (end - position)) / (position - start);
    // The hits may stop at any point, so they must first have cost a fair part of what the engines will.
    if (Math.min(projected, 2 * work) > this.rival.costOf(open, length)) this.settleAll(verifier);
    else if (verifier.stopsEarly) this.keepPace(verifier);
    this.noteFrom(position);
  }

  defer(pattern: number): void {
    this.mark(pattern, DEFERRED);
  }

  /** For a pattern that has had a hit in this document. */
  isDeferred(pattern: number): boolean {
    return this.status[Status.Size * pattern + Status.Allowance] === DEFERRED;
  }

  byDocument(pattern: number, verifier: Verifier): void {
    this.spend(pattern, engineCost(this.subject.length));
    verifier.onDocument(pattern);
  }

  /** The work of a pattern on RegExp is not weighed, since the rival would not save it. */
  private spend(pattern: number, work: number): void {
    this.work += work;
    if (pattern < this.firstOnRegExp || this.plan.reasons[pattern] !== Why.OnRegExp) return;
    this.noted.work += work;
    this.workBefore += work;
    this.due += work;
  }

  private mark(pattern: number, allowance: number): void {
    this.status[Status.Size * pattern + Status.Epoch] = this.epoch;
    this.status[Status.Size * pattern + Status.Allowance] = allowance;
  }

  private settle(pattern: number, verifier: Verifier): void {
    this.mark(pattern, SETTLED);
    if (--this.open === 0 || verifier.limit <= this.plan.firstWaiting) this.skipTo = this.subject.end;
  }

  /** The patterns that an engine may be given without a hit, ascending. RegExp may never come back from such a text. */
  private get runnable(): readonly number[] {
    const { reasons } = this.plan;
    this.runnableList ??= [...reasons.keys()].filter(
      (pattern) => reasons[pattern] !== Why.WholeText && reasons[pattern] !== Why.OnRegExp,
    );
    return this.runnableList;
  }

  /** These two are for a runnable pattern. */
  private waits(pattern: number): boolean {
    return this.plan.reasons[pattern] < Why.NoLiteral;
  }

  private isOpen(pattern: number): boolean {
    const row = Status.Size * pattern;
    return (
      this.waits(pattern) &&
      (this.status[row] !== this.epoch || this.status[row + Status.Allowance] !== SETTLED)
    );
  }

  /** The naive loop may end at its next pattern, so such runs keep pace with what the hits cost. They are work too. */
  private keepPace(verifier: Verifier): void {
    const work = (this.work - this.workBefore) / this.tuning.loopAllowance - HEAD_START;
    const runs = (work / engineCost(this.subject.length) + RUNS_AHEAD) / (RUNS_AHEAD + 1);
    if (this.runsAhead + 1 <= runs && this.runAhead(runs, verifier))
      Object.assign(this.lead, { runs: this.runsAhead, documents: LEAD_DOCUMENTS });
  }

  private takeLead(verifier: Verifier): boolean {
    const { lead } = this;
    const isFound = verifier.stopsEarly && this.runAhead(lead.runs, verifier);
    lead.documents = isFound ? lead.documents - 1 : 0;
    return isFound;
  }

  /** Runs the lowest patterns, up to so many for this document. Returns whether one of them has ended the search. */
  private runAhead(runs: number, verifier: Verifier): boolean {
    const { limit } = verifier;
    while (this.runsAhead + 1 <= runs && this.settleLowest(verifier)) this.runsAhead++;
    // All below the one that has matched are settled, but for those on RegExp.
    const isFound = verifier.limit < limit && verifier.limit <= this.firstOnRegExp;
    if (isFound) this.skipTo = this.subject.end;
    return isFound;
  }

  /** Runs the lowest open pattern on the document. Returns false if there is none. */
  private settleLowest(verifier: Verifier): boolean {
    const { runnable } = this;
    while (this.passed < runnable.length && runnable[this.passed] < verifier.limit) {
      const pattern = runnable[this.passed++];
      // An unfiltered one will run again with its group, unless it or a lower one matches.
      const isOpen = this.isOpen(pattern);
      if (!isOpen && (this.waits(pattern) || !verifier.stopsEarly)) continue;
      this.byDocument(pattern, verifier);
      if (isOpen) this.settle(pattern, verifier);
      return true;
    }
    return false;
  }

  private settleAll(verifier: Verifier): void {
    const { work, open } = this;
    while (this.settleLowest(verifier));
    // What has been timed says more than the model, also of whether a better plan is worth making.
    this.work = work + Math.ceil(this.rival.timeOfRuns(open - this.open, this.subject.length));
    if (verifier.limit <= this.firstOnRegExp) this.skipTo = this.subject.end;
  }

  private sample(onlyOpen: boolean, limit: number): number[] {
    const all = this.runnable.filter((pattern) =>
      onlyOpen ? pattern < limit && this.isOpen(pattern) : this.waits(pattern),
    );
    return all.filter((_, i) => i % Math.ceil(all.length / TRIAL_PATTERNS) === 0);
  }

  private noteFrom(position: number): void {
    const { noted } = this;
    noted.work = this.work;
    noted.position = position;
    noted.documents = this.documents;
    this.due = this.work + this.rival.left;
  }

  private noteUpTo(position: number): void {
    const { noted } = this;
    this.rival.note(
      this.work - noted.work,
      Math.max(0, position - noted.position),
      this.documents - noted.documents,
    );
  }
}
