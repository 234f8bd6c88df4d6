import { extentOfSequence } from '../analysis/extent.js';
import type { ParsedPattern } from '../syntax/parse.js';
import type { Subject } from '../text/subject.js';
import { nextBoundary } from '../text/utf8.js';
import type { Collector } from './collector.js';
import type { Engine } from './engine.js';
import { type Re2, re2 } from './re2.js';

/**
 * RE2 for one pattern, on whole texts and on windows.
 *
 * A window must not change what `\b`, `^` and `$` see. On the left, the search starts at `lastIndex`
 * and so has its true context. On the right, the text is cut one character past the window: a match
 * that stays inside the window is true, and one that reaches into that slack proves nothing.
 */
export class Re2Engine implements Engine {
  /** Each is made on first use, for RE2 objects are heavy. Only `plain` can stop at the earliest end. */
  private plain: Re2 | undefined;
  private global: Re2 | undefined;
  private emptyMatches: boolean | undefined;

  constructor(private readonly pattern: ParsedPattern) {}

  test({ bytes }: Subject): boolean {
    this.plain ??= new (re2())(this.pattern.source, `${this.pattern.flags}u`);
    return this.plain.test(bytes);
  }

  /** False if no match lies in the window, true if the text has one, undefined if it cannot tell. */
  testWindow({ bytes }: Subject, start: number, end: number): boolean | undefined {
    const searcher = this.searcher(start);
    if (!searcher.test(withSlack(bytes, end))) return false;
    return searcher.lastIndex <= end ? true : undefined;
  }

  collect(collector: Collector): void {
    this.collectWindow(collector, 0, collector.subject.bytes.length);
  }

  /**
   * Collects from a window that holds all of every match that overlaps it. Returns false if it cannot
   * tell what the matches are; the collector is then of no use.
   */
  collectWindow(collector: Collector, start: number, end: number): boolean {
    const bytes = withSlack(collector.subject.bytes, end);
    this.emptyMatches ??= extentOfSequence(this.pattern.tree).canBeEmpty;
    const lastStart = this.emptyMatches ? end : end - 1;
    for (let position = start; position <= lastStart && !collector.full; ) {
      const searcher = this.searcher(position);
      // `test` gives only the end of a match, but costs a tenth of `exec`.
      const found = collector.matches || this.emptyMatches ? searcher.exec(bytes) : searcher.test(bytes);
      if (!found) break;
      position = searcher.lastIndex;
      if (position > end) return false;
      collector.count++;
      if (found === true) continue;
      if (collector.matches) addMatch(collector, found.index, position, found.indices);
      if (found.index === position) position = nextBoundary(bytes, position + 1);
    }
    return true;
  }

  private searcher(start: number): Re2 {
    const { source, flags, captures } = this.pattern;
    this.global ??= new (re2())(source, `${flags}${captures ? 'd' : ''}gu`);
    this.global.lastIndex = start;
    return this.global;
  }
}

function withSlack(bytes: Buffer, end: number): Buffer {
  return end + 1 >= bytes.length ? bytes : bytes.subarray(0, nextBoundary(bytes, end + 1));
}

function addMatch(
  collector: Collector,
  start: number,
  end: number,
  indices: RegExpIndicesArray | undefined,
): void {
  const { subject } = collector;
  const textOf = (span: readonly number[] | undefined): string | undefined =>
    span && subject.slice(subject.offsetOfByte(span[0]), subject.offsetOfByte(span[1]));
  const named = indices?.groups;
  const groups = named
    ? Object.fromEntries(Object.entries(named).map(([name, span]) => [name, textOf(span)]))
    : {};
  const captures = indices?.slice(1).map(textOf) ?? [];
  collector.add(subject.offsetOfByte(start), subject.offsetOfByte(end), captures, groups);
}
