// Scans a batch, finds the document of each hit, and passes the hit to the patterns that wait for it.
import { IntList, NONE } from '../common/int-list.js';
import type { Engines } from '../engine/engines.js';
import type { Words } from '../patterns/words.js';
import { ENGINE_CALL, engineCost, HIT } from '../plan/costs.js';
import { Entry, EntryBit, Head, HeadBit, type SetPlan } from '../plan/plan.js';
import { Why } from '../plan/strategies.js';
import type { Tuning } from '../plan/tuning.js';
import { firstSlot, MAX_WHOLE_BYTES } from '../plan/whole-texts.js';
import { WordCheck } from '../probe/word-check.js';
import { Hits } from '../scan/hits.js';
import { MAX_BLOCK } from '../scan/memory.js';
import { Runs } from '../scan/runs.js';
import type { Batch } from '../text/batch.js';
import { isBoundary } from '../text/boundaries.js';
import type { Subject } from '../text/subject.js';
import { Companions } from './companions.js';
import { Effort, Rival, TRIAL_PATTERNS } from './rival.js';
import type { Tally } from './tally.js';

/** What to do with the candidates of one document after another. Positions are those in the subject's buffer. */
export interface Verifier {
  /** Only patterns below this are still of interest in this document. */
  readonly limit: number;
  readonly effort: Effort;
  /** Whether a match can lower the limit. */
  readonly stopsEarly: boolean;
  /** The work of all the hits that have settled their pattern. No better plan would save it, but the engines might. */
  readonly settlingWork: number;
  /** Takes a sure match of a word. Returns the work that was in vain, or SETTLED. */
  atWord(pattern: number, start: number, end: number): number;
  /** Looks at a hit for `cut` that ends at `position`. Returns the work that took, or SETTLED. */
  atHit(pattern: number, cut: number, position: number): number;
  /** Settles a pattern by the whole document. No hit of it follows. */
  onDocument(pattern: number): void;
  /** The document at `index` has no more hits. */
  endDocument(index: number): void;
}

/** The pattern needs no more hits in this document. */
export const SETTLED = -1;
/** The same, but it is yet to be looked at when the document ends. */
const DEFERRED = -2;

/** A pattern's row in `status` is [the latest epoch in which it had a hit, its allowance left then]. */
const ALLOWANCE = 1;

/** Even on a short document, a pattern may spend on hits what some calls of the engine would cost. */
const SPARE_CALLS = 16;

/** One block's text and hits stay in the second-level cache. */
const BLOCK = MAX_BLOCK / 2;
const BLOCK_GROWTH = 8;

/** Blocks shrink where their hits cost more than this, since work is weighed only between two. */
const BLOCK_WORK = 4e6;

/** Where any match may end the search, the lowest open pattern is run once hits have cost this many runs, and so much. */
const RUNS_AHEAD = 2;
const LEAST_AHEAD = 1e6;

/** The hit of a run, as a list of one. */
const runHit = new Int32Array(2);

const MAX_INT = 0x7fffffff;

/**
 * A document without a hit costs nothing, unless some pattern must see every one. A literal may be found
 * across two documents, but all that checks a hit stays within the one in which it ends.
 *
 * Work stays linear in the text, however many hits it has. A pattern whose hits have cost a fair part
 * of one engine run gets that run instead, and so do all open patterns where the naive loop is quicker.
 */
export class Sieve {
  /** Of the last run: the cost of all beyond the scan, in the units of plan/costs. */
  work = 0;
  readonly hits: Hits;

  private readonly runs: Runs;
  private readonly companions: Companions | undefined;
  private readonly wordCheck: WordCheck;
  private readonly seesAll: boolean;
  /** By effort. */
  private readonly rivals: Rival[] = [];
  /** The size that the last block called for. */
  private block: number;
  /** Stamps with the document's number spare any clearing, so a document costs nothing per pattern. */
  private epoch = 0;
  private readonly status: Int32Array;
  /** By slot, for crowded records: the latest epoch in which all of its patterns were settled. */
  private readonly spent: Int32Array;

  /** Of the current document: its index, or NONE between two, and the index after it. */
  private index = NONE;
  private nextIndex = 0;
  /** Hits up to `skipTo` are of no interest, and those after `end` belong to a later document. */
  private skipTo = 0;
  private end = 0;
  private open = 0;
  private allowance = 0;
  private workBefore = 0;
  /** No pattern below this is open, and so many of those were run for being the lowest. */
  private lowest = 0;
  private runsAhead = 0;
  /** [pattern, its needs] */
  private readonly deferred = new IntList();

  constructor(
    private readonly plan: SetPlan,
    private readonly words: Words,
    private readonly subject: Subject,
    private readonly engines: Engines,
    private readonly tuning: Tuning,
  ) {
    this.block = tuning.firstBlock;
    this.runs = new Runs(plan.runs);
    this.hits = new Hits(plan, tuning);
    this.companions = plan.companions.length > 0 ? new Companions(plan, subject) : undefined;
    this.wordCheck = new WordCheck(words.bytes, subject);
    this.seesAll = plan.unfiltered.length > 0 || plan.wholeTexts.length > 0;
    this.status = new Int32Array(2 * plan.reasons.length);
    this.spent = new Int32Array(plan.slots);
  }

  run(batch: Batch, verifier: Verifier, tally: Tally | undefined): void {
    const { starts, ends, count } = batch;
    this.work = 0;
    if (count === 0) return;
    this.index = NONE;
    this.nextIndex = 0;
    this.end = -1;
    const last = this.plan.waiting > 0 ? ends[count - 1] : 0;
    this.companions?.startBatch(last);
    const effort = tally ? Effort.Counted : verifier.effort;
    this.rivals[effort] ??= new Rival(effort, this.engines, this.tuning.loopAllowance);
    const rival = this.rivals[effort];
    this.block = Math.min(this.block, (count === 1 ? 1 : 32) * this.tuning.firstBlock);
    for (let from = Math.min(starts[0], ends[0]); from < last; ) {
      // A document's needs must not be met by the hits of a later block.
      if (this.end <= from) this.endDocument(verifier);
      if (rival.credit > 0 && this.leaveTo(rival, from, batch, verifier)) {
        from = this.end;
        continue;
      }
      const to = Math.min(last, from + this.block);
      const { nextIndex } = this;
      const before = this.work + verifier.settlingWork;
      this.siftBlock(from, to, batch, verifier, tally);
      const work = this.work + verifier.settlingWork - before;
      const fitting = (BLOCK_WORK * (to - from)) / (work + 1);
      this.block = Math.max(this.tuning.firstBlock, Math.min(BLOCK, BLOCK_GROWTH * this.block, fitting) | 0);
      if (rival.note(work, to - from, this.nextIndex - nextIndex)) this.compareWith(rival, to);
      from = this.index === NONE || this.end <= to ? to : this.afterBlock(rival, to, verifier);
    }
    if (this.index !== NONE || this.seesAll) this.moveTo(MAX_INT, batch, verifier);
    this.companions?.endBatch();
  }

  /** Settles by the engines the document that goes on after `from`, if the rival's credit covers that. */
  private leaveTo(rival: Rival, from: number, batch: Batch, verifier: Verifier): boolean {
    if (this.index === NONE) this.moveTo(from + 1, batch, verifier);
    rival.credit -= rival.costOf(this.open, this.subject.length);
    if (this.index === NONE || rival.credit < 0) return false;
    this.settleAll(verifier);
    return true;
  }

  private compareWith(rival: Rival, position: number): void {
    const { reasons, waiting } = this.plan;
    // The patterns that a long document has settled are no part of its rest.
    const isLong = this.end > position && this.subject.length > BLOCK;
    const sample = (): number[] => {
      const all = [...reasons.keys()].filter(
        (pattern) => this.waits(pattern) && (!isLong || this.isOpen(pattern)),
      );
      // RegExp may never come back from a text that its pattern has no hit in.
      if (all.some((pattern) => reasons[pattern] === Why.OnRegExp)) return [];
      return all.filter((_, i) => i % Math.ceil(all.length / TRIAL_PATTERNS) === 0);
    };
    rival.compare(isLong ? this.open : waiting, sample, this.subject, position);
  }

  /** For a document that goes on after its block: where the scan goes on. */
  private afterBlock(rival: Rival, to: number, verifier: Verifier): number {
    const { start, length } = this.subject;
    const work = this.work - this.workBefore;
    const [projected, enginesInstead] = [
      (work * (this.end - to)) / (to - start),
      rival.costOf(this.open, length),
    ];
    // The hits may stop at any point, so they must first have cost a fair part of what the engines will.
    if (to > start && Math.min(projected, 2 * work) > enginesInstead) this.settleAll(verifier);
    else if (verifier.stopsEarly && work > this.tuning.loopAllowance * LEAST_AHEAD) {
      const runs = work / (this.tuning.loopAllowance * RUNS_AHEAD * engineCost(length));
      while (this.runsAhead + 1 < runs && this.settleLowest(verifier)) this.runsAhead++;
    }
    return this.open > 0 && this.plan.firstWaiting < verifier.limit ? to : this.end;
  }

  /** Passes on the hits that end in `(from, to]`, those of literals and of runs, in the order of the text. */
  private siftBlock(
    from: number,
    to: number,
    batch: Batch,
    verifier: Verifier,
    tally: Tally | undefined,
  ): void {
    const { hits, runs, subject } = this;
    const { words, length } = hits.scan(batch.bytes, from, to);
    this.companions?.startBlock(words, length, to);
    let passed = 0;
    for (let hit = runs.first(batch.bytes, from, to); hit; ) {
      const first = passed;
      while (passed < length && words[passed + 1] <= hit.end) passed += 2;
      if (passed > first) this.passOn(words, first, passed, batch, verifier, tally);
      runHit[0] = hit.output;
      runHit[1] = hit.end;
      this.work += HIT;
      const isWanted = this.passOn(runHit, 0, 2, batch, verifier, tally) || hit.end <= subject.start;
      const origin = isWanted ? subject.start : this.end;
      hit = runs.next(batch.bytes, Math.max(hit.end + 1, origin + hit.length));
    }
    if (passed < length) this.passOn(words, passed, length, batch, verifier, tally);
  }

  /** Takes the hits in `[first, last)` of a list. Returns whether an open pattern waited for the last literal. */
  private passOn(
    hits: Int32Array,
    first: number,
    last: number,
    batch: Batch,
    verifier: Verifier,
    tally: Tally | undefined,
  ): boolean {
    const { status, spent, companions, wordCheck, subject } = this;
    const { dispatch } = this.plan;
    // Literals, settled patterns and words looked at: work that no pattern's allowance pays for.
    let visits = 0;
    let wanted = false;
    for (let at = first; at < last; at += 2) {
      const position = hits[at + 1];
      if (position > this.end) {
        this.work += visits * (HIT >> 1);
        visits = 0;
        this.moveTo(position, batch, verifier);
      }
      if (position <= this.skipTo) continue;
      const { epoch } = this;
      for (let record = hits[at]; record !== NONE; record = dispatch[record + Head.Shorter]) {
        visits++;
        const crowded = dispatch[record + Head.Bits] & HeadBit.Crowded;
        if (crowded && spent[dispatch[record + Head.Slot]] === epoch) continue;
        wanted = false;
        for (
          let entry = record + Head.Size, end = dispatch[record + Head.End];
          entry < end;
          entry += Entry.Size
        ) {
          const pattern = dispatch[entry + Entry.Pattern];
          if (status[2 * pattern] === epoch && status[2 * pattern + ALLOWANCE] < 0) {
            visits += crowded >> 2;
            continue;
          }
          if (pattern >= verifier.limit) break;
          wanted = true;
          const bits = dispatch[entry + Entry.Bits];
          const cut = dispatch[entry + Entry.Cut];
          const rest = dispatch[entry + Entry.Rest];
          let work = HIT;
          if (bits & EntryBit.Word) {
            visits += (rest & 0xffff) >> 4;
            if (!wordCheck.fits(bits, cut, rest & 0xffff, rest >> 16, position)) visits++;
            else {
              const lost = verifier.atWord(pattern, wordCheck.start, wordCheck.end);
              if (lost === 0) visits--;
              else this.charge(pattern, lost, verifier);
            }
          } else if (
            bits & EntryBit.AtBoundary &&
            !isBoundary(subject.buffer, position, subject.start, subject.end)
          ) {
            if (hits === runHit) this.charge(pattern, HIT, verifier);
            else visits++;
          } else if (bits & EntryBit.Deferred) this.defer(pattern, rest);
          else {
            if (rest === NONE || companions?.near(rest, position))
              work = verifier.atHit(pattern, cut, position);
            this.charge(pattern, work, verifier);
          }
          tally?.hit(pattern, Math.max(work, HIT));
        }
        if (crowded && !wanted) spent[dispatch[record + Head.Slot]] = epoch;
      }
    }
    this.work += visits * (HIT >> 1);
    return wanted;
  }

  /** Ends the current document, and starts the first that reaches `position`. */
  private moveTo(position: number, { bytes, starts, ends, count }: Batch, verifier: Verifier): void {
    this.endDocument(verifier);
    for (let index = this.nextIndex; index < count; index++) {
      const reaches = ends[index] >= position;
      if (!(reaches || this.seesAll) || starts[index] > ends[index]) continue;
      this.subject.moveTo(bytes, starts[index], ends[index]);
      this.startDocument(index);
      if (reaches) return;
      this.endDocument(verifier);
    }
    this.skipTo = MAX_INT;
    this.end = MAX_INT;
  }

  private startDocument(index: number): void {
    if (this.epoch === MAX_INT) {
      this.epoch = 0;
      this.status.fill(0);
      this.spent.fill(0);
    }
    this.epoch++;
    this.index = index;
    this.nextIndex = index + 1;
    this.skipTo = this.subject.start;
    this.end = this.subject.end;
    this.open = this.plan.waiting;
    this.workBefore = this.work;
    this.lowest = 0;
    this.runsAhead = 0;
    this.deferred.length = 0;
    const allowance =
      this.tuning.hitAllowance * (engineCost(this.subject.length) + SPARE_CALLS * ENGINE_CALL);
    this.allowance = Math.min(MAX_INT, allowance) | 0;
  }

  private endDocument(verifier: Verifier): void {
    if (this.index === NONE) return;
    const { values, length } = this.deferred;
    for (let at = 0; at < length; at += 2) {
      const pattern = values[at];
      const due = this.status[2 * pattern + ALLOWANCE] === DEFERRED && pattern < verifier.limit;
      if (due && this.companions?.met(values[at + 1])) this.byDocument(pattern, verifier);
    }
    if (this.plan.wholeTexts.length > 0 && this.subject.length <= MAX_WHOLE_BYTES)
      this.lookUpWholeText(verifier);
    verifier.endDocument(this.index);
    this.index = NONE;
  }

  private lookUpWholeText(verifier: Verifier): void {
    const table = this.plan.wholeTexts;
    const { buffer, start, end } = this.subject;
    const { starts, bits } = this.words;
    for (
      let slot = firstSlot(table, buffer, start, end);
      table[slot] !== NONE;
      slot = (slot + 1) & (table.length - 1)
    ) {
      const pattern = table[slot];
      const length = starts[pattern + 1] - starts[pattern];
      if (length === end - start && this.wordCheck.fits(bits[pattern], starts[pattern + 1], length, 0, end))
        verifier.atWord(pattern, start, end);
    }
  }

  private defer(pattern: number, needs: number): void {
    this.status[2 * pattern] = this.epoch;
    this.status[2 * pattern + ALLOWANCE] = DEFERRED;
    this.deferred.push(pattern);
    this.deferred.push(needs);
  }

  private charge(pattern: number, work: number, verifier: Verifier): void {
    if (work !== SETTLED) {
      const { status, epoch } = this;
      const left = status[2 * pattern] === epoch ? status[2 * pattern + ALLOWANCE] : this.allowance;
      this.work += work;
      if (work <= left) {
        status[2 * pattern] = epoch;
        status[2 * pattern + ALLOWANCE] = left - work;
        return;
      }
      this.byDocument(pattern, verifier);
    }
    this.settle(pattern, verifier);
  }

  private settle(pattern: number, verifier: Verifier): void {
    this.status[2 * pattern] = this.epoch;
    this.status[2 * pattern + ALLOWANCE] = SETTLED;
    if (--this.open === 0 || verifier.limit <= this.plan.firstWaiting) this.skipTo = this.end;
  }

  private waits(pattern: number): boolean {
    const why = this.plan.reasons[pattern];
    return why !== Why.WholeText && why < Why.NoLiteral;
  }

  private isOpen(pattern: number): boolean {
    return this.status[2 * pattern] !== this.epoch || this.status[2 * pattern + ALLOWANCE] !== SETTLED;
  }

  /** Runs the lowest open pattern on the document, as the naive loop would next. Returns false if there is none. */
  private settleLowest(verifier: Verifier): boolean {
    while (this.lowest < verifier.limit) {
      const pattern = this.lowest++;
      if (this.waits(pattern) && this.isOpen(pattern)) {
        this.byDocument(pattern, verifier);
        this.settle(pattern, verifier);
        return true;
      }
      // It will run again with its group, unless it or a lower one matches.
      if (verifier.stopsEarly && this.plan.reasons[pattern] >= Why.NoLiteral) {
        this.byDocument(pattern, verifier);
        return true;
      }
    }
    return false;
  }

  private settleAll(verifier: Verifier): void {
    while (this.settleLowest(verifier));
    this.open = 0;
  }

  private byDocument(pattern: number, verifier: Verifier): void {
    this.work += engineCost(this.subject.length);
    verifier.onDocument(pattern);
  }
}
