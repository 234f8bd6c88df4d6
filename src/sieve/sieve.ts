import { ENGINE_BYTE, ENGINE_CALL, engineCost, HIT } from '../plan/costs.js';
import type { SetPlan } from '../plan/plan.js';
import { findRuns } from '../scan/runs.js';
import { MAX_BLOCK, Scanner } from '../scan/scanner.js';
import { Companions } from './companions.js';
import { buildDispatch, type Dispatch, Entry, Row } from './dispatch.js';
import type { Tally } from './tally.js';
import type { Tuning } from './tuning.js';

/** What to do with the patterns that the sieve lets through, for one document. */
export interface Verifier {
  /** Only patterns below this index are still of interest. */
  readonly limit: number;
  /** Looks at a hit of `trigger` that ends at `position`. Returns the work that took, or SETTLED. */
  atHit(pattern: number, trigger: number, position: number): number;
  /** Settles a pattern by the whole document. No hit of it follows. */
  onDocument(pattern: number): void;
}

/** The pattern needs no more hits in this document. */
export const SETTLED = -1;

/** A pattern's row in `status` is [the latest epoch in which it had a hit, its allowance left then]. */
const ALLOWANCE = 1;

/** Even on a short document, a pattern may spend on hits what some calls of the engine would cost. */
const SPARE_CALLS = 16;

const BLOCK_GROWTH = 8;
const MAX_INT = 0x7fffffff;

/**
 * Scans a document and passes each hit to the patterns that wait for it.
 *
 * Work stays linear in the text, however many hits it has. A pattern whose hits have cost a fair part
 * of one engine run gets that run instead, and so do all open patterns once the hits of a block cost
 * more than that.
 */
export class Sieve {
  readonly dispatch: Dispatch;
  /** Of the last run: the cost of all beyond the scan, in the units of plan/costs. */
  work = 0;

  private readonly scanner: Scanner;
  private readonly companions: Companions;
  private readonly filtered: readonly number[];
  /** Stamps with the document's number spare any clearing, so a document costs nothing per pattern. */
  private epoch = 0;
  private readonly status: Int32Array;
  private open = 0;
  private allowance = 0;
  private documentCost = 0;

  constructor(
    private readonly plan: SetPlan,
    private readonly tuning: Tuning,
  ) {
    this.scanner = new Scanner(plan.automaton, tuning.warmUpBytes);
    this.companions = new Companions(plan);
    this.dispatch = buildDispatch(plan, this.companions);
    this.filtered = plan.patterns.flatMap(({ triggers }, pattern) => (triggers.length > 0 ? [pattern] : []));
    this.status = new Int32Array(2 * plan.patterns.length);
  }

  run(bytes: Buffer, verifier: Verifier, tally: Tally | undefined): void {
    this.startDocument(bytes);
    let from = 0;
    let size = this.tuning.firstBlock;
    while (from < bytes.length && this.open > 0 && this.filtered[0] < verifier.limit) {
      const to = Math.min(bytes.length, from + size);
      const workBefore = this.work;
      this.scanBlock(bytes, from, to, verifier, tally);
      const enginesInstead = this.open * ENGINE_BYTE * (to - from);
      if (to < bytes.length && this.work - workBefore > enginesInstead * this.tuning.blockAllowance) {
        this.settleAll(verifier);
      }
      from = to;
      size = Math.min(MAX_BLOCK, size * BLOCK_GROWTH);
    }
  }

  private startDocument(bytes: Buffer): void {
    if (this.epoch === MAX_INT) {
      this.epoch = 0;
      this.status.fill(0);
      for (let at = Row.Spent; at < this.dispatch.rows.length; at += Row.Size) this.dispatch.rows[at] = 0;
    }
    this.epoch++;
    this.work = 0;
    this.open = this.filtered.length;
    this.documentCost = engineCost(bytes.length);
    const allowance = this.tuning.hitAllowance * (this.documentCost + SPARE_CALLS * ENGINE_CALL);
    this.allowance = Math.min(MAX_INT, allowance) | 0;
    this.companions.startDocument(bytes);
  }

  private scanBlock(
    bytes: Buffer,
    from: number,
    to: number,
    verifier: Verifier,
    tally: Tally | undefined,
  ): void {
    const { scanner } = this;
    const { runs, rows } = this.dispatch;
    const literals = this.plan.literalIds.size;
    if (literals > 0) {
      const words = scanner.scan(bytes, from, to);
      this.companions.startBlock(scanner.hits, words, to);
      this.passOn(words, verifier, tally);
    }
    for (let i = 0; i < runs.length; i++) {
      if (rows[Row.Size * (literals + i) + Row.Spent] === this.epoch) continue;
      this.passOn(findRuns(bytes, from, to, runs[i], literals + i, scanner.hits), verifier, tally);
    }
  }

  private passOn(words: number, verifier: Verifier, tally: Tally | undefined): void {
    const { status, epoch, companions } = this;
    const { hits } = this.scanner;
    const { rows, entries } = this.dispatch;
    // Literals and settled patterns looked at: work that no pattern's allowance pays for.
    let visits = 0;
    for (let at = 0; at < words && this.open > 0; at += 2) {
      const position = hits[at + 1];
      for (let row = Row.Size * hits[at]; row >= 0; row = Row.Size * rows[row + Row.Shorter]) {
        visits++;
        if (rows[row + Row.Spent] === epoch) continue;
        let wanted = false;
        for (let entry = rows[row + Row.Start]; entry < rows[row + Row.End]; entry += Entry.Size) {
          const pattern = entries[entry + Entry.Pattern];
          if (status[2 * pattern] !== epoch) {
            status[2 * pattern] = epoch;
            status[2 * pattern + ALLOWANCE] = this.allowance;
          } else if (status[2 * pattern + ALLOWANCE] < 0) {
            visits++;
            continue;
          }
          if (pattern >= verifier.limit) break;
          wanted = true;
          const companion = entries[entry + Entry.Companion];
          const near = companion < 0 || companions.near(companion, position);
          const work = near ? verifier.atHit(pattern, entries[entry + Entry.Trigger], position) : HIT;
          tally?.hit(pattern, Math.max(work, HIT));
          this.charge(pattern, work, verifier);
        }
        if (!wanted) rows[row + Row.Spent] = epoch;
      }
    }
    this.work += visits * (HIT >> 1);
  }

  private charge(pattern: number, work: number, verifier: Verifier): void {
    const at = 2 * pattern + ALLOWANCE;
    if (work !== SETTLED) {
      this.work += work;
      if (work <= this.status[at]) {
        this.status[at] -= work;
        return;
      }
      this.byDocument(pattern, verifier);
    }
    this.status[at] = SETTLED;
    this.open--;
  }

  private settleAll(verifier: Verifier): void {
    for (const pattern of this.filtered) {
      const settled =
        this.status[2 * pattern] === this.epoch && this.status[2 * pattern + ALLOWANCE] === SETTLED;
      if (!settled && pattern < verifier.limit) this.byDocument(pattern, verifier);
    }
    this.open = 0;
  }

  private byDocument(pattern: number, verifier: Verifier): void {
    this.work += this.documentCost;
    verifier.onDocument(pattern);
  }
}
