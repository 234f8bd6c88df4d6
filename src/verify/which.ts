// Asks the engines whether a pattern matches where the kernel cannot tell, and gathers which patterns match each document.
import { UNSURE, Want } from '../engine/engine.js';
import { engineCost } from '../plan/costs.js';
import { hasWindows } from '../plan/strategies.js';
import { probeWork } from '../probe/cuts.js';
import { matched } from '../sieve/kernel/found.js';
import { SETTLED } from '../sieve/kernel/status.js';
import { Effort, Goal } from '../sieve/memory.js';
import type { Tools } from '../sieve/sieve.js';
import type { Tally } from '../sieve/tally.js';
import type { Verifier } from '../sieve/verifier.js';
import { i32 } from '../wasm/machine.js';
import { answers, type Question } from './answers.js';

/** Fewer patterns are copied one by one. */
const MIN_BULK_COPY = 64;

export class WhichPatterns implements Verifier {
  goal = Goal.All;
  takesLowest = false;
  private tally: Tally | undefined;
  /** Told of the lowest pattern, before its document ends. */
  private onLowest: ((pattern: number) => void) | undefined;

  constructor(private readonly tools: Tools) {}

  /** Gets ready for a batch. */
  asked(pick: Question['pick'], tally?: Tally, onLowest?: (pattern: number) => void): this {
    this.goal =
      pick === 'all'
        ? Goal.All
        : pick === 'any'
          ? Goal.Any
          : pick === 'first'
            ? Goal.Lowest
            : Goal.Candidates;
    this.tally = tally;
    this.onLowest = onLowest;
    this.takesLowest = onLowest !== undefined;
    return this;
  }

  get effort(): Effort {
    return this.goal === Goal.Candidates ? Effort.None : Effort.Whether;
  }

  atHit(pattern: number, cut: number, position: number): number {
    const { plan, cuts, engines, subject } = this.tools;
    let work = probeWork();
    if (hasWindows(plan.reasons[pattern])) {
      cuts.widen(pattern, cut, position);
      const { start, end } = cuts;
      work = cuts.work;
      // A window of most of the document saves little, and settles nothing if it fails.
      if (2 * (end - start) < subject.length) {
        this.tally?.engineCall(pattern, end - start);
        const found = engines
          .of(pattern)
          .search(subject, start - subject.start, end - subject.start, Want.End);
        if (!found) return work + engineCost(end - start);
        if (found !== UNSURE) {
          matched(pattern);
          return SETTLED - work - engineCost(end - start);
        }
      }
    }
    this.onDocument(pattern);
    return SETTLED - work - engineCost(subject.length);
  }

  onDocument(pattern: number): void {
    const { subject, engines } = this.tools;
    this.tally?.engineCall(pattern, subject.length);
    if (this.goal === Goal.Candidates || engines.of(pattern).test(subject)) matched(pattern);
  }

  endDocument(index: number, lowest: number): void {
    this.onLowest?.(lowest);
    answers.endDocument(index);
  }

  takeAnswers(first: number, count: number, found: number): void {
    const { documents, pairEnds, patterns } = answers;
    const end = i32[first + 2 * count - 1];
    for (let at = first; at < first + 2 * count; at += 2) {
      documents.push(i32[at]);
      pairEnds.push(patterns.length + i32[at + 1] - found);
    }
    patterns.reserve(end - found);
    const { values, length } = patterns;
    if (end - found >= MIN_BULK_COPY) values.set(i32.subarray(found, end), length);
    else for (let at = found; at < end; at++) values[length + at - found] = i32[at];
    patterns.length += end - found;
  }
}
