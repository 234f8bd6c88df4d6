// Scans a batch, finds the document of each hit, and passes the hit to the patterns that wait for it.
import { IntList, MAX_INT, NONE } from '../common/int-list.js';
import type { Engines } from '../engine/engines.js';
import type { Words } from '../patterns/words.js';
import { HIT } from '../plan/costs.js';
import { Entry, EntryBit, Head, HeadBit, type SetPlan } from '../plan/plan.js';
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
import { Ledger, Status } from './ledger.js';
import { Effort } from './rival.js';
import type { Tally } from './tally.js';
import type { Verifier } from './verifier.js';

/** One block's text and hits stay in the second-level cache. */
const BLOCK = MAX_BLOCK / 2;
const BLOCK_GROWTH = 8;

/** The hit of a watched literal is also noted ahead, and then taken off that list. */
const WATCHED_VISITS = 3;

/** The hit of a run, as a list of one. */
const runHit = new Int32Array(2);

/**
 * A document without a hit costs nothing, unless some pattern must see every one. A literal may be found
 * across two documents, but all that checks a hit stays within the one in which it ends.
 */
export class Sieve {
  readonly hits: Hits;

  private readonly runs: Runs;
  private readonly companions: Companions | undefined;
  private readonly wordCheck: WordCheck;
  private readonly seesAll: boolean;
  private readonly ledger: Ledger;

  /** Of the current document: its index, or NONE between two, and the index after it. */
  private index = NONE;
  private nextIndex = 0;
  /** Hits after this belong to a later document. */
  private end = 0;
  /** [pattern, its needs] */
  private readonly deferred = new IntList();

  constructor(
    private readonly plan: SetPlan,
    private readonly words: Words,
    private readonly subject: Subject,
    engines: Engines,
    private readonly tuning: Tuning,
  ) {
    this.ledger = new Ledger(plan, subject, engines, tuning);
    this.runs = new Runs(plan.runs);
    this.hits = new Hits(plan, tuning);
    this.companions = plan.companions.length > 0 ? new Companions(plan, subject) : undefined;
    this.wordCheck = new WordCheck(words.bytes, subject);
    this.seesAll = plan.unfiltered.length > 0 || plan.wholeTexts.length > 0;
  }

  /** Returns the cost of what a better plan might save, in the units of plan/costs. */
  run(batch: Batch, verifier: Verifier, tally: Tally | undefined): number {
    const { starts, ends, count } = batch;
    const { ledger } = this;
    if (count === 0) return 0;
    this.index = NONE;
    this.nextIndex = 0;
    this.end = -1;
    let from = Math.min(starts[0], ends[0]);
    const last = this.plan.waiting > 0 ? ends[count - 1] : 0;
    this.companions?.startBatch(last);
    ledger.startBatch(from, tally ? Effort.Counted : verifier.effort);
    let size = count === 1 ? this.tuning.firstBlock : Math.min(BLOCK, 32 * this.tuning.firstBlock);
    while (from < last) {
      // A document's needs must not be met by the hits of a later block.
      if (this.end <= from) this.endDocument(verifier);
      if (this.index === NONE && ledger.favoursEngines) this.moveTo(from + 1, batch, verifier);
      if (this.index !== NONE && ledger.skipTo === this.end) from = this.end;
      else {
        const to = Math.min(last, from + size);
        this.siftBlock(from, to, batch, verifier, tally);
        from = to;
        size = Math.min(BLOCK, size * BLOCK_GROWTH);
      }
    }
    ledger.endBatch(last);
    if (this.index !== NONE || this.seesAll) this.moveTo(MAX_INT, batch, verifier);
    this.companions?.endBatch();
    return ledger.work - ledger.settling;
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
      this.ledger.work += HIT;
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
    const { ledger, companions, wordCheck, subject } = this;
    const { status, spent } = ledger;
    const { dispatch } = this.plan;
    // Literals, settled patterns and words looked at: work that no pattern's allowance pays for.
    let visits = 0;
    let wanted = false;
    for (let at = first; at < last; at += 2) {
      const position = hits[at + 1];
      if (position > this.end) {
        ledger.work += visits * (HIT >> 1);
        visits = 0;
        this.moveTo(position, batch, verifier);
      }
      if (ledger.work + visits * (HIT >> 1) > ledger.due && position > ledger.skipTo) {
        ledger.work += visits * (HIT >> 1);
        visits = 0;
        ledger.weigh(position, verifier);
      }
      if (position <= ledger.skipTo) continue;
      const { epoch } = ledger;
      for (let record = hits[at]; record !== NONE; record = dispatch[record + Head.Shorter]) {
        const head = dispatch[record + Head.Bits];
        const crowded = head & HeadBit.Crowded;
        visits += head & HeadBit.Watched ? WATCHED_VISITS : 1;
        if (crowded && spent[dispatch[record + Head.Slot]] === epoch) continue;
        wanted = false;
        for (
          let entry = record + Head.Size, end = dispatch[record + Head.End];
          entry < end;
          entry += Entry.Size
        ) {
          const pattern = dispatch[entry + Entry.Pattern];
          if (
            status[Status.Size * pattern] === epoch &&
            status[Status.Size * pattern + Status.Allowance] < 0
          ) {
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
              else ledger.charge(pattern, lost, verifier);
            }
          } else if (
            bits & EntryBit.AtBoundary &&
            !isBoundary(subject.buffer, position, subject.start, subject.end)
          ) {
            if (hits === runHit) ledger.charge(pattern, HIT, verifier);
            else visits++;
          } else if (bits & EntryBit.Deferred) this.defer(pattern, rest);
          else {
            if (rest === NONE || companions?.near(rest, position))
              work = verifier.atHit(pattern, cut, position);
            ledger.charge(pattern, work, verifier);
          }
          tally?.hit(pattern, Math.max(work, HIT));
        }
        if (crowded && !wanted) spent[dispatch[record + Head.Slot]] = epoch;
      }
    }
    ledger.work += visits * (HIT >> 1);
    return wanted;
  }

  /** Ends the current document, and starts the first that reaches `position`. */
  private moveTo(position: number, { bytes, starts, ends, count }: Batch, verifier: Verifier): void {
    this.endDocument(verifier);
    for (let index = this.nextIndex; index < count; index++) {
      const reaches = ends[index] >= position;
      if (!(reaches || this.seesAll) || starts[index] > ends[index]) continue;
      this.subject.moveTo(bytes, starts[index], ends[index]);
      this.index = index;
      this.nextIndex = index + 1;
      this.end = ends[index];
      this.deferred.length = 0;
      this.ledger.startDocument(index);
      if (reaches) return void this.ledger.offerToRival(verifier);
      this.endDocument(verifier);
    }
    this.ledger.skipTo = MAX_INT;
    this.end = MAX_INT;
  }

  private endDocument(verifier: Verifier): void {
    if (this.index === NONE) return;
    const { values, length } = this.deferred;
    for (let at = 0; at < length; at += 2) {
      const pattern = values[at];
      const due = this.ledger.isDeferred(pattern) && pattern < verifier.limit;
      if (due && this.companions?.met(values[at + 1])) this.ledger.byDocument(pattern, verifier);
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
    this.ledger.defer(pattern);
    this.deferred.push(pattern);
    this.deferred.push(needs);
  }
}
