import { oneOf } from '../common/options.js';
import type { CompileOptions, Match, Pattern, PatternSet } from '../common/types.js';
import { buildSet } from '../set/build-set.js';
import { CompiledSet } from '../set/pattern-set.js';
import type { Outcome, Question } from './outcome.js';
import { type TextOf, textReader } from './text-of.js';
import type { Detail, How, JoinOptions } from './types.js';

/** A row of any kind of join. The public type narrows it by `how` and `detail`. */
export interface AnyRow<D, P> {
  document: D | null;
  documentIndex: number | null;
  pattern: P | null;
  patternIndex: number | null;
  count?: number;
  matches?: Match[];
}

const COMPILE_OPTIONS: readonly (keyof CompileOptions)[] = [
  'flags',
  'anchor',
  'onInvalid',
  'backtracking',
  'sample',
  'automatonBytes',
];

/** One join's rules for turning outcomes into rows. `join` and `joinAsync` share it, and so agree. */
export class Joiner<D, P extends Pattern> implements Question {
  readonly how: How;
  readonly detail: Detail | undefined;
  readonly set: CompiledSet<P>;
  readonly textOf: TextOf<D>;
  /** By pattern, for the kinds that end with the unmatched ones. */
  private readonly matched: Uint8Array | undefined;

  constructor(patterns: PatternSet<P> | Iterable<P>, options: JoinOptions<D>) {
    this.how = oneOf<How>('how', options.how, ['inner', 'left', 'right', 'full', 'semi', 'anti']);
    this.detail = oneOf<Detail | undefined>('detail', options.detail, [undefined, 'count', 'first', 'all']);
    this.textOf = textReader(options.text);
    const tooLate =
      patterns instanceof CompiledSet && COMPILE_OPTIONS.find((name) => options[name] !== undefined);
    if (tooLate)
      throw new TypeError(`the patterns are compiled already: give the option ${tooLate} to compile`);
    this.set = patterns instanceof CompiledSet ? patterns : buildSet(patterns as Iterable<P>, options);
    if (this.how === 'right' || this.how === 'full') this.matched = new Uint8Array(this.set.patterns.length);
  }

  rowCount({ patterns }: Outcome): number {
    if (this.how === 'anti') return patterns.length === 0 ? 1 : 0;
    return patterns.length === 0 && (this.how === 'left' || this.how === 'full') ? 1 : patterns.length;
  }

  /** A document's nth row, of `rowCount`. */
  row(document: D, documentIndex: number, outcome: Outcome, n: number): AnyRow<D, P> {
    const row: AnyRow<D, P> = { document, documentIndex, pattern: null, patternIndex: null };
    if (outcome.patterns.length > 0 && this.how !== 'semi') {
      row.patternIndex = outcome.patterns[n];
      row.pattern = this.set.patterns[row.patternIndex];
      if (this.matched) this.matched[row.patternIndex] = 1;
    }
    return this.withDetail(row, outcome.counts?.[n], outcome.matches?.[n]);
  }

  /** The rows that follow the last document's. */
  *lastRows(): Generator<AnyRow<D, P>> {
    const { matched = [] } = this;
    for (let patternIndex = 0; patternIndex < matched.length; patternIndex++) {
      if (matched[patternIndex]) continue;
      yield this.withDetail({
        document: null,
        documentIndex: null,
        pattern: this.set.patterns[patternIndex],
        patternIndex,
      });
    }
  }

  private withDetail(row: AnyRow<D, P>, count = 0, matches?: Match[]): AnyRow<D, P> {
    if (this.detail === 'count') row.count = count;
    else if (this.detail) row.matches = matches ?? [];
    return row;
  }
}
