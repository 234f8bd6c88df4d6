// What is asked of a batch, and what is found, as flat lists that can be sent to another thread.
import { IntList, KEPT_VALUES } from '../common/int-list.js';
import type { Detail } from '../common/types.js';
import type { Spans } from '../engine/engine.js';

export type Numbers = ArrayLike<number>;

export interface Question {
  /**
   * Which patterns: each that matches; any one; the lowest; each that the engine would be asked about; or
   * those of the matches that do not overlap, by their preference.
   */
  readonly pick: 'all' | 'any' | 'first' | 'candidates' | 'longest' | 'order';
  readonly detail: Detail | undefined;
}

/**
 * A *pair* is a document and a pattern that matches it. The pairs of a document ascend by the user's index,
 * but with the picks 'longest' and 'order' each match is a pair of its own, in the order of the text.
 */
export interface Answers {
  /** The documents that have a pair, ascending, and where the pairs of each end. */
  readonly documents: Numbers;
  readonly pairEnds: Numbers;
  /** By pair: the user's index. With a detail: its number of matches, and where in `spans` the first of them is. */
  readonly patterns: Numbers;
  readonly counts: Numbers;
  readonly firstSpans: Numbers;
  /** For each match, a `SpanRecord`: n, its distinct pattern, whether its offsets are RegExp's units, and its n `Spans`. */
  readonly spans: Numbers;
}

export const enum SpanRecord {
  Length,
  Pattern,
  InUnits,
  Spans,
}

const NO_ANSWERS: Answers = {
  documents: [],
  pairEnds: [],
  patterns: [],
  counts: [],
  firstSpans: [],
  spans: [],
};

/** A short typed array takes far longer to make than a plain one. */
const copyOf = (list: IntList): Numbers => (list.length > 32 ? list.copy() : list.toArray());

export class AnswerLists {
  readonly documents = new IntList();
  readonly pairEnds = new IntList();
  readonly patterns = new IntList();
  readonly counts = new IntList();
  readonly firstSpans = new IntList();
  readonly spans = new IntList();

  /** Ends a batch. Lists that have grown large go with the result, and so live only as long as the caller keeps it. */
  handOver(): AnswerLists {
    if (this.patterns.values.length + this.spans.values.length <= KEPT_VALUES) return this;
    const given = Object.assign(new AnswerLists(), this);
    Object.assign(this, new AnswerLists());
    return given;
  }

  clear(): void {
    this.documents.length = 0;
    this.pairEnds.length = 0;
    this.patterns.length = 0;
    this.counts.length = 0;
    this.firstSpans.length = 0;
    this.spans.length = 0;
  }

  /** Where the pairs of the document under way start. */
  get firstPair(): number {
    return this.pairEnds.length === 0 ? 0 : this.pairEnds.values[this.pairEnds.length - 1];
  }

  addPair(index: number, count: number, firstSpan: number): void {
    this.patterns.push(index);
    this.counts.push(count);
    this.firstSpans.push(firstSpan);
  }

  addSpans(pattern: number, inUnits: boolean, spans: Spans): void {
    const list = this.spans;
    list.reserve(SpanRecord.Spans + spans.length);
    const { values, length } = list;
    values[length + SpanRecord.Length] = spans.length;
    values[length + SpanRecord.Pattern] = pattern;
    values[length + SpanRecord.InUnits] = Number(inUnits);
    for (let i = 0; i < spans.length; i++) values[length + SpanRecord.Spans + i] = spans[i];
    list.length += SpanRecord.Spans + spans.length;
  }

  endDocument(index: number): void {
    if (this.patterns.length === this.firstPair) return;
    this.documents.push(index);
    this.pairEnds.push(this.patterns.length);
  }

  /** Sorts the pairs of the document under way, where identical patterns have put them out of order. */
  sortPairs(): void {
    const { firstPair, patterns } = this;
    const order = Array.from({ length: patterns.length - firstPair }, (_, i) => firstPair + i);
    order.sort((a, b) => patterns.values[a] - patterns.values[b]);
    for (const { values } of [patterns, this.counts, this.firstSpans])
      values.set(
        order.map((pair) => values[pair]),
        firstPair,
      );
  }

  /** A copy, which stays valid after the next batch. */
  copy(): Answers {
    if (this.documents.length === 0) return NO_ANSWERS;
    return {
      documents: copyOf(this.documents),
      pairEnds: copyOf(this.pairEnds),
      patterns: copyOf(this.patterns),
      counts: copyOf(this.counts),
      firstSpans: copyOf(this.firstSpans),
      spans: copyOf(this.spans),
    };
  }
}

/** Those of the batch under way. A thread runs one batch at a time, so its sets share them. */
export const answers = new AnswerLists();
