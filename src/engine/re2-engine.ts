// RE2 for one pattern, on whole texts and on windows.
import { extentOfSequence } from '../analysis/extent.js';
import type { ParsedPattern } from '../syntax/parse.js';
import type { Subject } from '../text/subject.js';
import { nextBoundary } from '../text/utf8.js';
import { Cached } from './cache-budget.js';
import { type Engine, type Spans, spansOf, UNSURE, Want } from './engine.js';
import { type Re2, re2 } from './re2.js';

/**
 * A window must not change what `\b`, `^` and `$` see. On the left, the search starts at `lastIndex`
 * and so has its true context. On the right, the text is cut one character past the window: a match
 * that stays inside the window is true, and one that reaches into that slack proves nothing.
 */
export class Re2Engine implements Engine {
  /** Only `plain` can stop at the earliest end. */
  private readonly plain: Cached<Re2>;
  private readonly global: Cached<Re2>;
  private readonly canBeEmpty: boolean;

  constructor({ source, flags, tree, captures }: ParsedPattern) {
    this.plain = new Cached(tree, () => new (re2())(source, `${flags}u`));
    this.global = new Cached(tree, () => new (re2())(source, `${flags}${captures ? 'd' : ''}gu`));
    this.canBeEmpty = extentOfSequence(tree).canBeEmpty;
  }

  test({ bytes }: Subject): boolean {
    return this.plain.run(bytes.length, (tester) => tester.test(bytes));
  }

  search({ bytes }: Subject, from: number, end: number, want: Want): Spans | undefined | typeof UNSURE {
    const withSlack = end + 1 >= bytes.length ? bytes : bytes.subarray(0, nextBoundary(bytes, end + 1));
    return this.global.run(end - from, (searcher) => {
      searcher.lastIndex = from;
      // `test` gives only the end of a match, but costs a tenth of `exec`.
      const found =
        want === Want.End && !this.canBeEmpty ? searcher.test(withSlack) : searcher.exec(withSlack);
      if (!found) return undefined;
      const { lastIndex } = searcher;
      if (lastIndex > end) return UNSURE;
      if (found === true) return [lastIndex - 1, lastIndex];
      return want === Want.Groups && found.indices ? spansOf(found.indices) : [found.index, lastIndex];
    });
  }
}
