// Works out where the patterns match in each document. Every match lies inside the window of some hit.
import { NONE } from '../common/int-list.js';
import { type Spans, Want } from '../engine/engine.js';
import { ENGINE_CALL, engineCost } from '../plan/costs.js';
import { hasWindows } from '../plan/strategies.js';
import { Verdict } from '../probe/probe.js';
import { SETTLED, type Verifier } from '../sieve/sieve.js';
import { answers, type Question } from './answers.js';
import { Cursor, EVERYWHERE } from './cursor.js';
import { extract } from './extract.js';
import type { Tools } from './tools.js';
import { Windows } from './windows.js';

export class WhereMatches implements Verifier {
  readonly limit: number;
  private readonly windows: Windows;
  /** The patterns whose window is the whole document. */
  private readonly everywhere = new Set<number>();
  private question: Question = { pick: 'all', detail: 'all' };
  private onlyFirst = false;

  constructor(private readonly tools: Tools) {
    this.limit = tools.catalog.size;
    this.windows = new Windows(this.limit);
  }

  /** Gets ready for a batch. */
  asked(question: Question): this {
    this.question = question;
    this.onlyFirst = question.detail === 'first' && (question.pick === 'all' || question.pick === 'first');
    this.reset();
    return this;
  }

  atWord(pattern: number, start: number, end: number): boolean {
    const origin = this.tools.subject.start;
    return !this.addWindow(pattern, start - origin, start - origin, end - origin, true) || this.onlyFirst;
  }

  atHit(pattern: number, cut: number, position: number): number {
    const { probes, plan, subject } = this.tools;
    const verdict = probes.enclose(pattern, cut, position);
    if (verdict === Verdict.No) return probes.work;
    const { start, lastStart, end, work } = probes;
    const [origin, exact] = [subject.start, verdict === Verdict.Yes];
    if (!hasWindows(plan.reasons[pattern])) this.onDocument(pattern);
    // A run on the whole document would pay a call for a true match too.
    else if (this.addWindow(pattern, start - origin, lastStart - origin, end - origin, exact))
      return exact ? Math.max(0, work - ENGINE_CALL) : work + engineCost(end - start) - ENGINE_CALL;
    return SETTLED;
  }

  onDocument(pattern: number): void {
    if (this.everywhere.has(pattern)) return;
    this.everywhere.add(pattern);
    this.windows.add(pattern, 0, 0, this.tools.subject.length, false);
  }

  matched(pattern: number): void {
    this.onDocument(pattern);
  }

  endDocument(index: number): void {
    const { unfiltered, subject, catalog } = this.tools;
    const { windows } = this;
    const { pick, detail } = this.question;
    unfiltered.match(subject, this);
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
  }

  /** Returns false if there are too many, and the pattern's window is now the whole document. */
  private addWindow(pattern: number, start: number, lastStart: number, end: number, exact: boolean): boolean {
    const room = this.windows.count < this.tools.tuning.maxWindows;
    if (room) this.windows.add(pattern, start, lastStart, end, exact);
    else this.onDocument(pattern);
    return room;
  }

  private cursorFor(pattern: number): Cursor {
    const { windows, everywhere } = this;
    const first = everywhere.size > 0 && everywhere.has(pattern) ? EVERYWHERE : windows.firstOf(pattern);
    return new Cursor(pattern, this.tools, windows.words.values, first, this.want);
  }

  private collect(cursor: Cursor, forEachIndex: boolean): void {
    const firstSpan = answers.spans.length;
    let count = 0;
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

  /** With `inBytes`, and without accents, RegExp's offsets become bytes too, so that none lies inside a character. */
  private addSpans({ pattern, inUnits }: Cursor, spans: Spans, inBytes: boolean): void {
    const { subject, catalog } = this.tools;
    if (inUnits && (inBytes || catalog.data.reading.ignoreAccents))
      answers.addSpans(
        pattern,
        false,
        spans.map((at) => (at === NONE ? at : subject.byteOfUnit(at))),
      );
    else answers.addSpans(pattern, inUnits, spans);
  }
}
