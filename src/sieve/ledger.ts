// Weighs what hits have cost, and gives patterns to their engines when that is cheaper.
import type { Engines } from '../engine/engines.js';
import { engineCost } from '../plan/costs.js';
import type { SetPlan } from '../plan/plan.js';
import { Why } from '../plan/strategies.js';
import type { Tuning } from '../plan/tuning.js';
import type { Subject } from '../text/subject.js';
import { f64, i32 } from '../wasm/machine.js';
import { stopsEarly } from './kernel/found.js';
import { allowanceOf, SETTLED, settle } from './kernel/status.js';
import { noteFrom, noteUpTo } from './kernel/stint.js';
import { Cost, Doc, type Effort, Job, Stint } from './memory.js';
import { Rival, TRIAL_PATTERNS } from './rival.js';
import type { Verifier } from './verifier.js';

/** Where any match may end the search, the lowest open pattern is run when hits have cost one run past a start, and then each so many. */
const RUNS_AHEAD = 3;
export const HEAD_START = 20_000;

/** If those runs find the match, they come first in so many more documents, as long as they find that too. */
const LEAD_DOCUMENTS = 64;

/** In a longer document, the rival is judged by the patterns that are still open there. */
const LONG_BYTES = 1 << 16;

const workInDocument = (): number => f64[Cost.Work] - f64[Cost.Before];

/**
 * Work stays linear in the text, however many hits it has, and near that of the naive loop: all open patterns
 * go to the engines where the rival wins. The kernel keeps the accounts, and calls when one is due.
 */
export class Ledger {
  /** By effort. */
  private readonly rivals: Rival[] = [];
  private rival!: Rival;
  /** Of the current document: so many of the `runnable` patterns are not open, and so many of those were run for being the lowest. */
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
    this.firstOnRegExp = plan.reasons.includes(Why.OnRegExp)
      ? plan.reasons.indexOf(Why.OnRegExp)
      : plan.reasons.length;
  }

  /** Whether the next document may go to the engines, and so need no scan. */
  get favoursEngines(): boolean {
    return this.rival.credit > 0 || this.lead.documents > 0;
  }

  /** That of the batch under way. */
  get stint(): Float64Array {
    return f64.subarray(i32[Job.Stint], i32[Job.Stint] + Stint.Size);
  }

  /** Before a batch. */
  expect(effort: Effort): void {
    if (this.rival?.effort === effort) return;
    this.rivals[effort] ??= new Rival(effort, this.engines, this.tuning.loopAllowance);
    this.rival = this.rivals[effort];
  }

  startDocument(): void {
    this.passed = 0;
    this.runsAhead = 0;
  }

  /** Settles a new document by the engines, if they have the lead or the rival's credit covers that. */
  offerToRival(verifier: Verifier): void {
    const { rival } = this;
    if (!(this.lead.documents > 0 && this.takeLead(verifier)) && rival.credit > 0) {
      rival.credit -= rival.costOf(i32[Doc.Open], this.subject.length);
      if (rival.credit >= 0) {
        this.settleAll(verifier);
        // Where the scan goes on for the patterns on RegExp, its work counts against this document.
        noteFrom(i32[Doc.SkipTo]);
        if (i32[Doc.SkipTo] < this.subject.end) i32[Job.NotedDocuments]--;
      }
    }
    this.tellKernel();
  }

  /** Ends a stint, at a hit in the current document. */
  weigh(position: number, verifier: Verifier): void {
    const { start, end, length } = this.subject;
    const isLong = length > LONG_BYTES;
    noteUpTo(position);
    const { stint } = this;
    const open = Math.min(i32[Doc.Open], i32[Doc.Limit]);
    this.rival.compare(
      stint,
      isLong ? open : this.plan.waiting,
      () => this.sample(isLong),
      this.subject,
      position,
    );
    stint.fill(0);
    const work = workInDocument();
    const projected = (work * (end - position)) / (position - start + 1);
    // The hits may stop at any point, so they must first have cost a fair part of what the engines will.
    if (Math.min(projected, 2 * work) > this.rival.costOf(open, length)) this.settleAll(verifier);
    else if (stopsEarly()) this.keepPace(verifier);
    noteFrom(position);
    this.tellKernel();
  }

  /** The naive loop may end at its next pattern, so such runs keep pace with what the hits cost. They are work too. */
  keepPace(verifier: Verifier): void {
    const work = workInDocument() / this.tuning.loopAllowance - HEAD_START;
    const runs = (work / engineCost(this.subject.length) + RUNS_AHEAD) / (RUNS_AHEAD + 1);
    if (!(this.runsAhead + 1 <= runs && this.runAhead(runs, verifier))) return;
    Object.assign(this.lead, { runs: this.runsAhead, documents: LEAD_DOCUMENTS });
    this.tellKernel();
  }

  byDocument(pattern: number, verifier: Verifier): void {
    f64[this.plan.reasons[pattern] === Why.OnRegExp ? Cost.OnRegExp : Cost.Work] += engineCost(
      this.subject.length,
    );
    verifier.onDocument(pattern);
  }

  /** After any change to the credit or the lead. */
  private tellKernel(): void {
    i32[Job.FavoursEngines] = Number(this.favoursEngines);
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
    return this.waits(pattern) && allowanceOf(pattern) !== SETTLED;
  }

  private takeLead(verifier: Verifier): boolean {
    const { lead } = this;
    const isFound = stopsEarly() && this.runAhead(lead.runs, verifier);
    lead.documents = isFound ? lead.documents - 1 : 0;
    return isFound;
  }

  /** Runs the lowest patterns, up to so many for this document. Returns whether one of them has ended the search. */
  private runAhead(runs: number, verifier: Verifier): boolean {
    const limit = i32[Doc.Limit];
    while (this.runsAhead + 1 <= runs && this.settleLowest(verifier)) this.runsAhead++;
    // All below the one that has matched are settled, but for those on RegExp.
    const isFound = i32[Doc.Limit] < limit && i32[Doc.Limit] <= this.firstOnRegExp;
    if (isFound) i32[Doc.SkipTo] = this.subject.end;
    return isFound;
  }

  /** Runs the lowest open pattern on the document. Returns false if there is none. */
  private settleLowest(verifier: Verifier): boolean {
    const { runnable } = this;
    while (this.passed < runnable.length && runnable[this.passed] < i32[Doc.Limit]) {
      const pattern = runnable[this.passed++];
      // An unfiltered one will run again with its group, unless it or a lower one matches.
      const isOpen = this.isOpen(pattern);
      if (!isOpen && (this.waits(pattern) || !stopsEarly())) continue;
      this.byDocument(pattern, verifier);
      if (isOpen) settle(pattern);
      return true;
    }
    return false;
  }

  private settleAll(verifier: Verifier): void {
    const [work, open] = [f64[Cost.Work], i32[Doc.Open]];
    while (this.settleLowest(verifier));
    // What has been timed says more than the model, also of whether a better plan is worth making.
    f64[Cost.Work] = work + Math.ceil(this.rival.timeOfRuns(open - i32[Doc.Open], this.subject.length));
    if (i32[Doc.Limit] <= this.firstOnRegExp) i32[Doc.SkipTo] = this.subject.end;
  }

  private sample(onlyOpen: boolean): number[] {
    const all = this.runnable.filter((pattern) =>
      onlyOpen ? pattern < i32[Doc.Limit] && this.isOpen(pattern) : this.waits(pattern),
    );
    return all.filter((_, i) => i % Math.ceil(all.length / TRIAL_PATTERNS) === 0);
  }
}
