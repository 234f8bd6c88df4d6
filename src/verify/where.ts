// Works out where the patterns match in each document. Every match lies inside the window of some hit.
import { NONE } from '../common/int-list.js';
import { type Spans, Want } from '../engine/engine.js';
import { ENGINE_CALL, engineCost, PROBED_HIT } from '../plan/costs.js';
import { hasWindows } from '../plan/strategies.js';
import { Verdict } from '../probe/memory.js';
import { SETTLED } from '../sieve/kernel/status.js';
import { Effort, Goal } from '../sieve/memory.js';
import type { Tools } from '../sieve/sieve.js';
import type { Verifier } from '../sieve/verifier.js';
import { answers, type Question } from './answers.js';
import { Cursor, EVERYWHERE } from './cursor.js';
import { extract } from './extract.js';
import { Windows } from './windows.js';

/** A window costs about as much as an engine takes for so many bytes. */
const WINDOW_BYTES = 64;

/** Where only a pattern's first match is wanted, it may have so many windows, however close. */
const SPARE_WINDOWS = 8;

/** 1.6 GB of them. Past that, a pattern's window is the whole document. */
const MOST_WINDOWS = 1 << 26;

export class WhereMatches implements Verifier {
  readonly goal = Goal.Where;
  readonly takesLowest = false;
  private readonly windows: Windows;
  /** The patterns whose window is the whole document. */
  private readonly everywhere = new Set<number>();
  /** By pattern: the matches in the windows that it has given up, and where the last of those ends. */
  private readonly counted = new Map<number, { count: number; end: number }>();
  private question: Question = { pick: 'all', detail: 'all' };
  private onlyFirst = false;

  constructor(private readonly tools: Tools) {
    this.windows = new Windows(tools.catalog.size);
  }

  /** Gets ready for a batch. */
  asked(question: Question): this {
    this.question = question;
    this.onlyFirst = question.detail === 'first' && (question.pick === 'all' || question.pick === 'first');
    this.reset();
    return this;
  }

  get effort(): Effort {
    return this.onlyFirst ? Effort.FirstMatch : Effort.EveryMatch;
  }

  atWord(pattern: number, start: number, end: number): number {
    const origin = this.tools.subject.start;
    const lost = this.addWindow(pattern, start - origin, start - origin, end - origin, true);
    return this.onlyFirst ? SETTLED : lost;
  }

  atHit(pattern: number, cut: number, position: number, verdict: Verdict): number {
    const { cuts, plan, subject } = this.tools;
    cuts.takeWindow(pattern, cut, position);
    const { start, lastStart, end, work } = cuts;
    const [origin, exact] = [subject.start, verdict === Verdict.Yes];
    const lost = hasWindows(plan.reasons[pattern])
      ? this.addWindow(pattern, start - origin, lastStart - origin, end - origin, exact)
      : this.giveUp(pattern);
    if (lost === SETTLED) return SETTLED - work;
    // A run on the whole document would pay a call for a true match too.
    return exact && lost === 0
      ? Math.max(0, work - ENGINE_CALL)
      : work + engineCost(end - start) - ENGINE_CALL;
  }

  onDocument(pattern: number): void {
    if (this.everywhere.has(pattern)) return;
    this.everywhere.add(pattern);
    this.windows.add(pattern, 0, 0, this.tools.subject.length, false);
  }

  endDocument(index: number): void {
    const { catalog } = this.tools;
    const { windows } = this;
    const { pick, detail } = this.question;
    const { patterns } = windows;
    if (patterns.length === 0) return;
    if (pick === 'all') {
      patterns.sortFrom(0);
      for (let i = 0; i < patterns.length; i++) this.collect(this.cursorFor(patterns.values[i]), true);
      if (!catalog.oneToOne) answers.sortPairs();
    } else {
      const cursors = Array.from(patterns.values.subarray(0, patterns.length), (pattern) =>
        this.cursorFor(pattern),
      );
      extract(cursors, pick === 'longest', (cursor) => {
        answers.addPair(catalog.data.firstIndices[cursor.pattern], 1, answers.spans.length);
        if (detail !== 'count' && detail) this.addSpans(cursor, cursor.spans as Spans, true);
      });
    }
    answers.endDocument(index);
    this.reset();
  }

  /** Adds the pair of one pattern that is known to match the current document. */
  readonly collectLowest = (pattern: number): void => {
    this.collect(new Cursor(pattern, this.tools, this.windows.words.values, EVERYWHERE, this.want), false);
  };

  private get want(): Want {
    const { pick, detail } = this.question;
    if (detail === 'first' || detail === 'all') return Want.Groups;
    return pick === 'all' || pick === 'first' ? Want.End : Want.Span;
  }

  private reset(): void {
    this.windows.clear();
    if (this.everywhere.size > 0) this.everywhere.clear();
    if (this.counted.size > 0) this.counted.clear();
  }

  private giveUp(pattern: number): number {
    this.onDocument(pattern);
    return SETTLED;
  }

  /** Returns the work that was in vain, or SETTLED if the pattern's window is now the whole document. */
  private addWindow(pattern: number, start: number, lastStart: number, end: number, exact: boolean): number {
    const { windows, question } = this;
    const isFull = windows.count >= this.tools.tuning.maxWindows;
    if (question.pick === 'all' && question.detail === 'count') {
      if (isFull && windows.count > 2 * windows.patterns.length) windows.keepLast(this.countWindows);
      // A match may reach back into windows that have been counted.
      if (this.counted.size > 0 && start < (this.counted.get(pattern)?.end ?? 0)) return this.giveUp(pattern);
    } else if ((isFull || this.onlyFirst) && this.isCrowded(pattern, start)) return this.giveUp(pattern);
    return windows.add(pattern, start, lastStart, end, exact) ? 0 : PROBED_HIT;
  }

  /** Whether a search of the document would cost about what the pattern's windows do. Any other keeps them. */
  private isCrowded(pattern: number, position: number): boolean {
    const { windows, onlyFirst } = this;
    if (windows.countOf(pattern) === 0) return false;
    const searched = onlyFirst ? windows.firstEndOf(pattern) + SPARE_WINDOWS * WINDOW_BYTES : position;
    return windows.countOf(pattern) * WINDOW_BYTES > searched || windows.count >= MOST_WINDOWS;
  }

  /** Counts the matches in a pattern's windows from `first` up to the position `end`, so that those can go. */
  private readonly countWindows = (pattern: number, first: number, end: number): void => {
    if (this.everywhere.has(pattern)) return;
    const cursor = new Cursor(pattern, this.tools, this.windows.words.values, first, Want.End);
    let count = this.counted.get(pattern)?.count ?? 0;
    while (cursor.next() && !cursor.isEverywhere) count++;
    this.counted.set(pattern, { count, end });
    if (cursor.isEverywhere) this.everywhere.add(pattern);
  };

  private cursorFor(pattern: number): Cursor {
    const { windows, everywhere } = this;
    const first = everywhere.size > 0 && everywhere.has(pattern) ? EVERYWHERE : windows.firstOf(pattern);
    return new Cursor(pattern, this.tools, windows.words.values, first, this.want);
  }

  private collect(cursor: Cursor, forEachIndex: boolean): void {
    const firstSpan = answers.spans.length;
    const counted =
      this.counted.size > 0 && !cursor.isEverywhere ? this.counted.get(cursor.pattern) : undefined;
    if (counted) cursor.skipTo(counted.end);
    let count = counted?.count ?? 0;
    for (let spans = cursor.next(); spans; spans = this.onlyFirst ? undefined : cursor.next()) {
      count++;
      if (this.question.detail !== 'count') this.addSpans(cursor, spans, false);
    }
    if (count === 0) return;
    const { firstIndices, nextIndices } = this.tools.catalog.data;
    for (
      let index = firstIndices[cursor.pattern];
      index !== NONE;
      index = forEachIndex ? nextIndices[index] : NONE
    )
      answers.addPair(index, count, firstSpan);
  }

  /**
   * With `inBytes`, and without accents, RegExp's offsets become bytes too, so that none lies inside a character.
   * With the former, a match that ends inside one takes all of it.
   */
  private addSpans({ pattern, inUnits, end }: Cursor, spans: Spans, inBytes: boolean): void {
    const { subject, catalog } = this.tools;
    if (!inUnits || !(inBytes || catalog.data.reading.ignoreAccents))
      return void answers.addSpans(pattern, inUnits, spans);
    const byteOf = (at: number): number =>
      at === NONE ? at : inBytes && at === spans[1] ? end : subject.byteOfUnit(at);
    answers.addSpans(pattern, false, spans.map(byteOf));
  }
}
