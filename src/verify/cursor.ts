// Goes through one pattern's matches in one document: by its windows, by the tracer, or else by its engine.
import { NONE } from '../common/int-list.js';
import { type Spans, UNSURE, Want } from '../engine/engine.js';
import type { RegExpEngine } from '../engine/regexp-engine.js';
import { Starts } from '../engine/starts.js';
import { DeadEnds } from '../engine/words/dead-ends.js';
import { Flag } from '../patterns/spec.js';
import type { Tools } from '../sieve/sieve.js';
import { isInsidePair } from '../text/offsets.js';
import { nextBoundary } from '../text/utf8.js';
import { Window } from './windows.js';

/** In place of a window: the whole document. */
export const EVERYWHERE = -2;

/** Offsets count from the document's start. */
export class Cursor {
  /** The current match, if there is one. Its offsets are UTF-16 units if `inUnits`. */
  spans: Spans | undefined;
  readonly inUnits: boolean;
  /** In bytes: no match from here on starts before `start`, which is that of the current one. Infinity at the end. */
  start = 0;
  end = 0;

  /** Where the next search starts, in the units of `spans`. */
  private from = 0;
  private passedOver = 0;
  private deadEnds: DeadEnds | undefined;
  private starts: Starts | undefined;
  private readonly want: Want;

  constructor(
    readonly pattern: number,
    private readonly tools: Tools,
    private readonly windows: Int32Array,
    private window: number,
    want: Want,
  ) {
    this.inUnits = tools.catalog.has(pattern, Flag.OnRegExp);
    this.want = want === Want.Groups && !tools.catalog.has(pattern, Flag.HasGroups) ? Want.Span : want;
  }

  get isEverywhere(): boolean {
    return this.window === EVERYWHERE;
  }

  /** Moves to the next match, as `findAll` counts them, and returns it. */
  next(): Spans | undefined {
    return this.take(this.search());
  }

  /** Moves to the next match that is not empty, or only some way toward it, and sets `start` and `end`. */
  nextFilled(): void {
    if (this.inUnits && this.isPassedOver) return void this.tryHere();
    const marked = this.start;
    for (let spans = this.next(); spans; spans = this.next()) {
      if (this.isFilled(spans)) return;
      // The pattern prefers to be empty at the start that was marked. Its next match may be long, and may be passed over.
      if (this.starts && this.from > marked) return void this.waitAt(this.from);
    }
    this.start = Infinity;
  }

  /**
   * Drops the current match, goes on from the byte `position`, and raises `start` as far as is cheap. Finding
   * where a match ends costs its length, so once many have been passed over, their starts are marked instead.
   * Only RegExp knows where its matches start, so it is then asked about one position at a time.
   */
  skipTo(position: number): void {
    const { subject, catalog } = this.tools;
    if (this.spans) this.passedOver += Math.max(0, this.end - position);
    if (!this.inUnits && !this.starts && this.isPassedOver && this.spans)
      this.starts = new Starts(catalog.parsed(this.pattern), subject.bytes, position);
    this.waitAt(position);
    this.from = this.inUnits ? subject.unitOfByte(position) : position;
  }

  private waitAt(position: number): void {
    this.spans = undefined;
    this.start = this.starts ? this.starts.from(position) : position;
  }

  private get isPassedOver(): boolean {
    return this.passedOver > this.tools.tuning.passOverAllowance * this.tools.subject.length;
  }

  private take(spans: Spans | undefined): Spans | undefined {
    this.spans = spans;
    if (!spans) return undefined;
    const end = spans[1];
    const { subject } = this.tools;
    if (end > spans[0]) this.from = end;
    else if (this.inUnits) this.from = end + ((subject.string.codePointAt(end) ?? 0) > 0xffff ? 2 : 1);
    else this.from = nextBoundary(subject.bytes, end + 1);
    return spans;
  }

  private isFilled([start, end]: Spans): boolean {
    const { subject } = this.tools;
    this.start = this.inUnits ? subject.byteOfUnit(start) : start;
    this.end = this.inUnits ? subject.byteOfUnit(end + Number(isInsidePair(subject.string, end))) : end;
    return end > start;
  }

  private tryHere(): void {
    const { subject, engines } = this.tools;
    const found = (engines.of(this.pattern) as RegExpEngine).matchAt(subject, this.from, this.want);
    if (typeof found === 'number') this.from = found;
    else if (this.isFilled(this.take(found) as Spans)) return;
    this.spans = undefined;
    this.start = this.from < subject.string.length ? subject.byteOfUnit(this.from) : Infinity;
  }

  private search(): Spans | undefined {
    const { windows } = this;
    const { length } = this.tools.subject;
    for (let window = this.window; window !== NONE; window = this.window) {
      if (window === EVERYWHERE) return this.searchIn(this.from, length, length) as Spans | undefined;
      const start = windows[window + Window.Start];
      const end = windows[window + Window.End];
      const lastStart = windows[window + Window.LastStart];
      if (this.from <= lastStart) {
        if (windows[window + Window.Exact] && this.want !== Want.Groups) return [start, end];
        const found = this.searchIn(Math.max(start, this.from), lastStart, end);
        if (found === UNSURE) {
          this.window = EVERYWHERE;
          continue;
        }
        if (found) return found;
      }
      // `skipTo` never goes back before the current match, so no earlier window is wanted again.
      this.window = windows[window + Window.Next];
    }
    return undefined;
  }

  private searchIn(start: number, lastStart: number, end: number): Spans | undefined | typeof UNSURE {
    const { subject, tracer, engines, catalog } = this.tools;
    let from = start;
    if (from > end) return undefined;
    if (!this.inUnits) {
      const traced = tracer.search(this.pattern, from, lastStart, end, this.want);
      if (typeof traced !== 'number') return traced;
      from = traced;
    }
    if (catalog.has(this.pattern, Flag.WholeWords)) this.deadEnds ??= new DeadEnds();
    return engines.of(this.pattern).search(subject, from, end, this.want, this.deadEnds);
  }
}
