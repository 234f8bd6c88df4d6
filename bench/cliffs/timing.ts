// Times one method on one case, for resieve and for the naive loop.
import { compile } from 'resieve';
import { agree, timed } from '../measure.js';
import { type Case, textOf } from './cases.js';
import type { Method, Results } from './methods.js';
import { NaiveLoop, OutOfTime } from './naive.js';

/** Both have seen so much of the text before they are timed, which has them compile what they need. */
const WARM_UP_BYTES = 600;

/** No cut lies inside a character. */
function cut(text: Buffer, bytes = text.length): Buffer[] {
  const documents: Buffer[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + bytes;
    while (text[end] >> 6 === 2) end++;
    documents.push(text.subarray(start, end));
  }
  return documents;
}

/** The least times so far, in milliseconds, since noise only adds. */
export class Timing {
  own = Infinity;
  naive = Infinity;
  /** What the naive loop takes to compile its patterns and to read the start of the text. */
  naiveSetUp = 0;
  private results: number | undefined;
  readonly text: Buffer;
  private readonly documents: Buffer[];
  private readonly start: Buffer;

  constructor(
    private readonly given: Case,
    private readonly method: Method,
    bytes: number,
  ) {
    this.text = textOf(given, bytes);
    this.documents = cut(this.text, method.documentBytes);
    this.start = cut(this.text.subarray(0, 2 * WARM_UP_BYTES), WARM_UP_BYTES)[0];
  }

  /** With a new set for each call, or replanning would hide the worst. The results of all are kept until the last. */
  timeOwn(calls = 1, warmUp = this.start): this {
    const { given, method } = this;
    const sets = Array.from({ length: calls }, () => compile(given.patterns, given.options));
    for (const set of sets) method.own(set, warmUp, cut(warmUp, method.documentBytes));
    const [[results], ms] = timed((): Results[] =>
      sets.map((set) => method.own(set, this.text, this.documents)),
    );
    this.results = typeof results === 'number' ? results : results.length;
    this.own = Math.min(this.own, ms / calls);
    return this;
  }

  /** It is stopped after `mostMs`, and then has no time. */
  timeNaive(mostMs: number, options = this.given.options ?? {}): this {
    const { given, method } = this;
    const start = performance.now();
    const loop = new NaiveLoop(given.patterns, options);
    const run = (documents: readonly Buffer[]): number =>
      documents.reduce((sum, document) => sum + method.naive(loop, loop.read(document)), 0);
    run([this.start]);
    this.naiveSetUp = performance.now() - start;
    loop.deadline = performance.now() + mostMs;
    try {
      const [results, ms] = timed(() => run(this.documents));
      this.naive = Math.min(this.naive, ms);
      if (!method.isInexact && !given.options?.wholeWords) agree(given.name, this.results, results);
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
    }
    return this;
  }
}
