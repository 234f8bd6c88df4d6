// RegExp for one pattern that RE2 refuses.
import { extentOfSequence } from '../analysis/extent.js';
import { abbreviate } from '../common/display.js';
import { isSyntaxError } from '../common/errors.js';
import type { ParsedPattern } from '../syntax/parse.js';
import type { Subject } from '../text/subject.js';
import { type Engine, type Spans, spansOf, Want } from './engine.js';
import { endsWord, startsWord, WordEdges } from './words/regexp-words.js';

/** Why RegExp refuses a pattern, or undefined if it does not. */
export function regExpFault(source: string, flags: string): string | undefined {
  try {
    // Some faults, such as being too large, show only at the first run.
    new RegExp(source, flags).test('');
    return undefined;
  } catch (error) {
    if (!isSyntaxError(error)) throw error;
    return error.message.slice(error.message.lastIndexOf(': ') + 2);
  }
}

const LINE_BREAK = /[\n\r\u2028\u2029]/g;

/** With the u flag, V8 also tries an empty match inside a surrogate pair, which a gap from before it steps over. */
function gateOf({ gate, flags, tree: [look] }: ParsedPattern): RegExp | undefined {
  const mayBeStepped = flags.includes('u') && look?.kind === 'look' && extentOfSequence(look.body).canBeEmpty;
  return gate && !mayBeStepped ? new RegExp(gate.source, `${flags}y`) : undefined;
}

export class RegExpEngine implements Engine {
  private readonly gate: RegExp | undefined;
  private readonly edges: WordEdges | undefined;
  /** Bit 0 of the index is for the flag y, and bit 1 for d, which makes each match slower. */
  private searchers: (RegExp | undefined)[] = [];

  constructor(private readonly pattern: ParsedPattern) {
    this.gate = gateOf(pattern);
    this.edges = pattern.wholeWords ? new WordEdges(pattern.flags.includes('u')) : undefined;
  }

  test(subject: Subject): boolean {
    return this.search(subject, 0, Infinity, Want.End) !== undefined;
  }

  search(subject: Subject, from: number, _end: number, want: Want): Spans | undefined {
    if (!this.gate) return this.firstFrom(subject.string, from, want);
    for (let at = from; at <= subject.string.length; ) {
      const found = this.matchAt(subject, at, want);
      if (typeof found !== 'number') return found;
      at = found;
    }
    return undefined;
  }

  /** The match that starts at `at`, or else the next position at which one may. */
  matchAt({ string }: Subject, at: number, want: Want): Spans | number {
    const { gate } = this;
    if (this.edges && !startsWord(string, at)) return at + 1;
    if (gate) gate.lastIndex = at;
    if (!gate || this.exec(gate, string)) return this.startingAt(string, at, want) ?? at + 1;
    LINE_BREAK.lastIndex = at;
    return this.pattern.gate?.crossesLines || !LINE_BREAK.test(string) ? Infinity : LINE_BREAK.lastIndex;
  }

  private exec(searcher: RegExp, string: string): RegExpExecArray | null {
    try {
      return searcher.exec(string);
    } catch (cause) {
      const what = `/${abbreviate(this.pattern.source)}/ on a text of ${string.length} characters`;
      throw new RangeError(
        `RegExp ran out of stack for ${what}: bound its repeated groups, or write it for RE2`,
        { cause },
      );
    }
  }

  private firstFrom(string: string, from: number, want: Want): Spans | undefined {
    const { edges } = this;
    for (let at = from; ; at++) {
      const found = this.run(string, at, false, want);
      if (!found || !edges) return found;
      const [start, end] = found;
      if (startsWord(string, start)) {
        const word = endsWord(string, end) ? found : this.startingAt(string, start, want);
        if (word) return word;
      } else if (edges.learnStart(string, start, end)) this.searchers = [];
      // With the u flag, V8 steps back from inside a pair, and so may give the same match twice.
      at = Math.max(at, start);
    }
  }

  /** For a position at which a whole word may start. */
  private startingAt(string: string, at: number, want: Want): Spans | undefined {
    const { edges } = this;
    for (;;) {
      const found = this.run(string, at, true, want);
      if (!found || !edges || endsWord(string, found[1])) return found;
      edges.learnEnd(string, found[1]);
      this.searchers = [];
    }
  }

  private run(string: string, from: number, sticky: boolean, want: Want): Spans | undefined {
    const { source, flags } = this.pattern;
    const index = Number(sticky) + (want === Want.Groups ? 2 : 0);
    this.searchers[index] ??= new RegExp(
      (sticky ? this.edges?.ended(source) : this.edges?.started(source)) ?? source,
      flags + ['g', 'y', 'gd', 'yd'][index],
    );
    const searcher = this.searchers[index] as RegExp;
    searcher.lastIndex = from;
    const found = this.exec(searcher, string);
    if (!found) return undefined;
    return found.indices ? spansOf(found.indices) : [found.index, searcher.lastIndex];
  }
}
