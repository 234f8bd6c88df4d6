// Scans a batch, finds the document of each hit, and passes the hit to the patterns that wait for it.
import { IntList, NONE } from '../common/int-list.js';
import type { Words } from '../patterns/words.js';
import { ENGINE_BYTE, ENGINE_CALL, engineCost, HIT } from '../plan/costs.js';
import { Entry, EntryBit, Head, HeadBit, type SetPlan } from '../plan/plan.js';
import { Why } from '../plan/strategies.js';
import type { Tuning } from '../plan/tuning.js';
import { firstSlot, MAX_WHOLE_BYTES } from '../plan/whole-texts.js';
import { WordCheck } from '../probe/word-check.js';
import { Hits } from '../scan/hits.js';
import { MAX_BLOCK } from '../scan/memory.js';
import type { Batch } from '../text/batch.js';
import { isBoundary } from '../text/boundaries.js';
import type { Subject } from '../text/subject.js';
import { Companions } from './companions.js';
import type { Tally } from './tally.js';

/** What to do with the candidates of one document after another. Positions are those in the subject's buffer. */
export interface Verifier {
  /** Only patterns below this are still of interest in this document. */
  readonly limit: number;
  /** Takes a sure match of a word. Returns whether the pattern needs no more hits in this document. */
  atWord(pattern: number, start: number, end: number): boolean;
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
const MAX_INT = 0x7fffffff;

/**
 * A document without a hit costs nothing, unless some pattern must see every one. A literal may be found
 * across two documents, but all that checks a hit stays within the one in which it ends.
 *
 * Work stays linear in the text, however many hits it has. A pattern whose hits have cost a fair part
 * of one engine run gets that run instead, and so do all open patterns once the hits of a block cost
 * more than that.
 */
export class Sieve {
  /** Of the last run: the cost of all beyond the scan, in the units of plan/costs. */
  work = 0;
  readonly hits: Hits;

  private readonly companions: Companions | undefined;
  private readonly wordCheck: WordCheck;
  private readonly seesAll: boolean;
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
  /** [pattern, its needs] */
  private readonly deferred = new IntList();

  constructor(
    private readonly plan: SetPlan,
    private readonly words: Words,
    private readonly subject: Subject,
    private readonly tuning: Tuning,
  ) {
    this.hits = new Hits(plan, tuning);
    this.companions = plan.companions.length > 0 ? new Companions(plan, subject) : undefined;
    this.wordCheck = new WordCheck(words.bytes, subject);
    this.seesAll = plan.unfiltered.length > 0 || plan.wholeTexts.length > 0;
    this.status = new Int32Array(2 * plan.reasons.length);
    this.spent = new Int32Array(plan.slots);
  }

  run(batch: Batch, verifier: Verifier, tally: Tally | undefined): void {
    const { bytes, starts, ends, count } = batch;
    const { hits } = this;
    this.work = 0;
    if (count === 0) return;
    this.index = NONE;
    this.nextIndex = 0;
    this.end = -1;
    const last = this.plan.waiting > 0 ? ends[count - 1] : 0;
    this.companions?.startBatch(last);
    let size = count === 1 ? this.tuning.firstBlock : Math.min(BLOCK, 32 * this.tuning.firstBlock);
    for (let from = Math.min(starts[0], ends[0]); from < last; size = Math.min(BLOCK, size * BLOCK_GROWTH)) {
      const to = Math.min(last, from + size);
      // A document's needs must not be met by the hits of a later block.
      if (this.end <= from) this.endDocument(verifier);
      hits.scan(bytes, from, to);
      this.companions?.startBlock(hits.words, hits.length, to);
      this.workBefore = this.work;
      if (hits.length > 0) this.passOn(batch, verifier, tally);
      from = this.index === NONE || this.end <= to ? to : this.afterBlock(from, to, verifier);
    }
    if (this.index !== NONE || this.seesAll) this.moveTo(MAX_INT, batch, verifier);
    this.companions?.endBatch();
  }

  /** For a document that goes on after its block: where the scan goes on. */
  private afterBlock(from: number, to: number, verifier: Verifier): number {
    const enginesInstead = this.open * ENGINE_BYTE * (to - from);
    if (this.work - this.workBefore > enginesInstead * this.tuning.blockAllowance) this.settleAll(verifier);
    return this.open > 0 && this.plan.firstWaiting < verifier.limit ? to : this.end;
  }

  private passOn(batch: Batch, verifier: Verifier, tally: Tally | undefined): void {
    const { status, spent, companions, wordCheck, subject } = this;
    const { words: hits, length } = this.hits;
    const { dispatch } = this.plan;
    // Literals, settled patterns and words looked at: work that no pattern's allowance pays for.
    let visits = 0;
    for (let at = 0; at < length; at += 2) {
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
        let wanted = false;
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
            if (!wordCheck.fits(bits, cut, rest & 0xffff, rest >> 16, position)) visits++;
            else if (verifier.atWord(pattern, wordCheck.start, wordCheck.end)) this.settle(pattern, verifier);
            else visits--;
          } else if (
            bits & EntryBit.AtBoundary &&
            !isBoundary(subject.buffer, position, subject.start, subject.end)
          ) {
            visits++;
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

  private settleAll(verifier: Verifier): void {
    const { reasons } = this.plan;
    for (let pattern = 0; pattern < verifier.limit; pattern++) {
      if (reasons[pattern] === Why.WholeText || reasons[pattern] >= Why.NoLiteral) continue;
      if (this.status[2 * pattern] === this.epoch && this.status[2 * pattern + ALLOWANCE] === SETTLED)
        continue;
      this.byDocument(pattern, verifier);
      this.settle(pattern, verifier);
    }
    this.open = 0;
  }

  private byDocument(pattern: number, verifier: Verifier): void {
    this.work += engineCost(this.subject.length);
    verifier.onDocument(pattern);
  }
}
