// The naive loop for each method, written to be quick. Each gives the number of its results.
import RE2 from 're2';
import type { CompileOptions } from 'resieve';

/** It has taken longer than it was given. */
export class OutOfTime extends Error {}

const ANCHORS = { unanchored: ['', ''], start: ['\\A', ''], both: ['\\A', '\\z'] };

/** RE2 has no lookarounds, so a whole word takes up its neighbours, which loses some matches. These are the cases' letters. */
const NO_LETTER = '[^\\w\\x{80}-\\x{2fff}]';
const WORD_EDGES = [`(?:\\A|${NO_LETTER})`, `(?:\\z|${NO_LETTER})`];

/** A look at the clock would cost a fair part of a search. */
const SEARCHES_PER_LOOK = 16;

interface Found {
  readonly start: number;
  readonly end: number;
  readonly texts: readonly (string | undefined)[];
}

export class NaiveLoop {
  deadline = Infinity;
  private searches = 0;
  private readonly testers: RE2[];
  private readonly searchers: RE2[];
  private readonly canBeEmpty: boolean[];

  constructor(
    patterns: readonly string[],
    private readonly options: CompileOptions,
  ) {
    const { flags = '', anchor = 'unanchored', wholeWords, literal } = options;
    const [[start, end], [before, after]] = [ANCHORS[anchor], wholeWords ? WORD_EDGES : ['', '']];
    const sources = patterns
      .map((pattern) => (literal ? `\\Q${pattern}\\E` : pattern))
      .map((pattern) => `${start}${before}(?:${this.read(Buffer.from(pattern))})${after}${end}`);
    this.testers = sources.map((source) => new RE2(source, `${flags}u`));
    this.searchers = sources.map((source) => new RE2(source, `${flags}gu`));
    this.canBeEmpty = this.testers.map((tester) => tester.test(''));
  }

  read(text: Buffer): Buffer {
    if (!this.options.ignoreAccents) return text;
    return Buffer.from(
      String(text)
        .normalize('NFD')
        .replace(/[\u0300-\u036f]/g, ''),
    );
  }

  match(text: Buffer, most = Infinity): number {
    let found = 0;
    for (let i = 0; i < this.testers.length && found < most; i++) {
      this.tick();
      if (this.testers[i].test(text)) found++;
    }
    return found;
  }

  find(text: Buffer, most = Infinity): number {
    let found = 0;
    for (let i = 0; i < this.searchers.length && found < most; i++) if (this.search(i, text, 0)) found++;
    return found;
  }

  findAll(text: Buffer): number {
    const all: Found[] = [];
    for (const i of this.searchers.keys()) for (const found of this.successive(i, text, 0)) all.push(found);
    return all.sort((a, b) => a.start - b.start).length;
  }

  count(text: Buffer): number {
    let count = 0;
    for (const [i, searcher] of this.searchers.entries()) {
      searcher.lastIndex = 0;
      if (this.canBeEmpty[i]) for (const _ of this.successive(i, text, 0)) count++;
      else for (; this.tick() && searcher.test(text); ) count++;
    }
    return count;
  }

  extract(text: Buffer, longest: boolean): number {
    const filled = (i: number, from: number): Found | undefined => {
      for (const found of this.successive(i, text, from)) if (found.end > found.start) return found;
      return undefined;
    };
    const next = this.searchers.map((_, i) => filled(i, 0));
    for (const kept: Found[] = []; ; ) {
      let best: Found | undefined;
      for (const found of next) {
        if (!found || (best && found.start > best.start)) continue;
        if (!best || found.start < best.start || (longest && found.end > best.end)) best = found;
      }
      if (!best) return kept.length;
      kept.push(best);
      for (let i = 0; i < next.length; i++)
        if ((next[i]?.start ?? Infinity) < best.end) next[i] = filled(i, best.end);
    }
  }

  private *successive(i: number, text: Buffer, from: number): Generator<Found> {
    for (let at = from; at <= text.length; ) {
      const found = this.search(i, text, at);
      if (!found) return;
      yield found;
      at = found.end;
      if (found.start === at)
        do at++;
        while (text[at] >> 6 === 2);
    }
  }

  private search(i: number, text: Buffer, from: number): Found | undefined {
    this.tick();
    const searcher = this.searchers[i];
    searcher.lastIndex = from;
    const found = searcher.exec(text);
    if (!found) return undefined;
    return {
      start: found.index,
      end: searcher.lastIndex,
      texts: Array.from(found as unknown as (Buffer | undefined)[], (part) => part?.toString()),
    };
  }

  private tick(): true {
    if (++this.searches % SEARCHES_PER_LOOK === 0 && performance.now() > this.deadline) throw new OutOfTime();
    return true;
  }
}
