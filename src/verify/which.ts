// Works out which patterns match each document.
import { NONE } from '../common/int-list.js';
import { UNSURE, Want } from '../engine/engine.js';
import { Flag } from '../patterns/spec.js';
import { engineCost } from '../plan/costs.js';
import { hasWindows } from '../plan/strategies.js';
import { Verdict } from '../probe/probe.js';
import { Effort } from '../sieve/rival.js';
import type { Tally } from '../sieve/tally.js';
import { SETTLED, type Verifier } from '../sieve/verifier.js';
import { answers, type Question } from './answers.js';
import type { Tools } from './tools.js';

const enum Goal {
  All,
  Any,
  Lowest,
  Candidates,
}

/** From this many patterns in a document, marking them in a bitmap sorts them sooner, unless the set is far larger. */
const MIN_BITMAP_SORT = 25;

export class WhichPatterns implements Verifier {
  limit = 0;
  private goal = Goal.All;
  private tally: Tally | undefined;
  /** Told of the lowest pattern, before its document ends. */
  private onLowest: ((pattern: number) => void) | undefined;
  private readonly bitmap: Int32Array;

  constructor(private readonly tools: Tools) {
    this.bitmap = new Int32Array((tools.catalog.data.nextIndices.length >> 5) + 1);
  }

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
    this.limit = this.tools.catalog.size;
    return this;
  }

  get effort(): Effort {
    return this.goal === Goal.Candidates ? Effort.None : Effort.Whether;
  }

  get stopsEarly(): boolean {
    return this.goal === Goal.Any || this.goal === Goal.Lowest;
  }

  atWord(pattern: number): number {
    this.matched(pattern);
    return SETTLED;
  }

  atHit(pattern: number, cut: number, position: number): number {
    const { probes, catalog } = this.tools;
    const verdict = probes.check(pattern, cut, position);
    if (verdict === Verdict.No) return probes.work;
    // A probe's Yes is proof only for RE2, whose meaning the tree was built to follow.
    if (this.goal !== Goal.Candidates && (verdict !== Verdict.Yes || catalog.has(pattern, Flag.OnRegExp)))
      return this.askEngine(pattern, cut, position);
    this.matched(pattern);
    return SETTLED - probes.work;
  }

  onDocument(pattern: number): void {
    const { subject, engines } = this.tools;
    this.tally?.engineCall(pattern, subject.length);
    if (this.goal === Goal.Candidates || engines.of(pattern).test(subject)) this.matched(pattern);
  }

  matched(pattern: number): void {
    if (pattern >= this.limit) return;
    const { goal } = this;
    if (this.stopsEarly) {
      answers.patterns.length = answers.firstPair;
      this.limit = goal === Goal.Any ? 0 : pattern;
    }
    answers.patterns.push(pattern);
  }

  endDocument(index: number): void {
    const { plan, unfiltered, subject, catalog } = this.tools;
    if (plan.unfiltered.length > 0) {
      if (this.goal === Goal.Candidates) for (const pattern of plan.unfiltered) this.matched(pattern);
      else unfiltered.match(subject, this, this.tally);
    }
    const { patterns, firstPair } = answers;
    if (patterns.length === firstPair) return;
    if (this.onLowest) this.onLowest(patterns.values[--patterns.length]);
    else {
      if (!catalog.oneToOne) this.toIndices(firstPair);
      if (patterns.length - firstPair > 1) this.sort(firstPair);
    }
    answers.endDocument(index);
    this.limit = catalog.size;
  }

  /** From distinct patterns to the user's indices. */
  private toIndices(firstPair: number): void {
    const { firstIndices, nextIndices } = this.tools.catalog.data;
    const { patterns } = answers;
    const all = this.goal === Goal.All || this.goal === Goal.Candidates;
    for (let pair = firstPair, end = patterns.length; pair < end; pair++) {
      const first = firstIndices[patterns.values[pair]];
      patterns.values[pair] = first;
      for (let index = nextIndices[first]; all && index !== NONE; index = nextIndices[index])
        patterns.push(index);
    }
  }

  private sort(firstPair: number): void {
    const { bitmap } = this;
    const { patterns } = answers;
    const { values, length } = patterns;
    const count = length - firstPair;
    if (count < MIN_BITMAP_SORT || bitmap.length > 32 * count) return void patterns.sortFrom(firstPair);
    for (let pair = firstPair; pair < length; pair++) bitmap[values[pair] >> 5] |= 1 << values[pair];
    for (let word = 0, pair = firstPair; pair < length; word++) {
      for (let bits = bitmap[word]; bits !== 0; bits &= bits - 1)
        values[pair++] = 32 * word + 31 - Math.clz32(bits & -bits);
      bitmap[word] = 0;
    }
  }

  private askEngine(pattern: number, cut: number, position: number): number {
    const { plan, probes, engines, subject } = this.tools;
    if (hasWindows(plan.reasons[pattern])) {
      probes.widen(pattern, cut, position);
      const { start, end } = probes;
      // A window of most of the document saves little, and settles nothing if it fails.
      if (2 * (end - start) < subject.length) {
        this.tally?.engineCall(pattern, end - start);
        const found = engines
          .of(pattern)
          .search(subject, start - subject.start, end - subject.start, Want.End);
        if (!found) return probes.work + engineCost(end - start);
        if (found !== UNSURE) {
          this.matched(pattern);
          return SETTLED - probes.work - engineCost(end - start);
        }
      }
    }
    this.onDocument(pattern);
    return SETTLED - probes.work - engineCost(subject.length);
  }
}
