// One join's rules for turning answers into rows. `join` and `joinAsync` share it, and so agree.
import { oneOf, warnOfSlips } from '../common/options.js';
import type { Match, Pattern } from '../common/types.js';
import { buildSet, COMPILE_OPTIONS, warnOfMisreadings } from '../set/build-set.js';
import { CompiledSet } from '../set/pattern-set.js';
import type { PatternSet } from '../set/types.js';
import type { DocumentBatch } from '../text/documents.js';
import type { Answers, Question } from '../verify/answers.js';
import { Batcher } from './batching.js';
import { type JoinKind, Outcomes, questionFor } from './outcomes.js';
import { textReaders } from './text-of.js';
import type { Detail, How, JoinOptions, Picking } from './types.js';

/** A row of any kind of join. The public type narrows it by `how` and `detail`. */
export interface AnyRow<D, P> {
  document: D | null;
  documentIndex: number | null;
  pattern: P | null;
  patternIndex: number | null;
  count?: number;
  matches?: Match[];
}

export const HOWS: readonly How[] = ['inner', 'left', 'right', 'full', 'semi', 'anti'];
export const PICKS: readonly Picking[] = ['all', 'first', 'longest'];

const JOIN_OPTIONS = [...COMPILE_OPTIONS, 'how', 'text', 'detail', 'pick', 'workers', 'signal', 'onProgress'];

export class Joiner<D, P extends Pattern> {
  readonly set: CompiledSet<P>;
  readonly question: Question;
  readonly batcher: Batcher<D>;
  /** The documents whose rows have all been given. */
  documents = 0;
  private readonly kind: JoinKind;
  /** By pattern, for the kinds that end with the unmatched ones. */
  private readonly matched: Uint8Array | undefined;

  constructor(patterns: PatternSet<P> | Iterable<P>, options: JoinOptions<D>, text = options.text) {
    warnOfSlips(options, JOIN_OPTIONS);
    this.kind = {
      how: oneOf('how', options.how, HOWS),
      pick: oneOf('pick', options.pick, PICKS),
      detail: oneOf<Detail | undefined>('detail', options.detail, [undefined, 'count', 'first', 'all']),
      fields: Array.isArray(text) ? text : [],
    };
    this.question = questionFor(this.kind);
    this.batcher = new Batcher(textReaders(text), text);
    const tooLate =
      patterns instanceof CompiledSet && COMPILE_OPTIONS.find((name) => options[name] !== undefined);
    if (tooLate)
      throw new TypeError(`the patterns are compiled already: give the option ${tooLate} to compile`);
    this.set = patterns instanceof CompiledSet ? patterns : buildSet(patterns as Iterable<P>, options);
    if (this.set !== patterns) warnOfMisreadings(this.set.patterns, this.set.runner.catalog);
    if (this.kind.how === 'right' || this.kind.how === 'full')
      this.matched = new Uint8Array(this.set.patterns.length);
  }

  /** Matches on this thread. */
  answer({ batch }: DocumentBatch<D>): Answers {
    const { runner } = this.set;
    if (batch.count > 1) runner.planFrom(batch);
    return runner.answer(batch, this.question).copy();
  }

  /** Counts the documents of a batch that has no row, and says whether it is one. That spares it a generator. */
  skips({ count }: DocumentBatch<D>, answers: Answers): boolean {
    const { how } = this.kind;
    const skipped = answers.documents.length === 0 && (how === 'inner' || how === 'semi' || how === 'right');
    if (skipped) this.documents += count;
    return skipped;
  }

  *rows(documents: DocumentBatch<D>, answers: Answers): Generator<AnyRow<D, P>> {
    const outcomes = new Outcomes(this.kind, this.set.runner.catalog, answers, (position) =>
      documents.textAt(position),
    );
    const origin = this.documents;
    // Only once a row is out can the user's code have run.
    let exposed = false;
    for (let index = 0; index < documents.count; index++) {
      if (!documents.holds) index = outcomes.from(index);
      if (index >= documents.count) break;
      if (exposed && documents.holds?.(index) === false) {
        this.documents = origin + index;
        return;
      }
      const outcome = outcomes.of(index);
      if (!outcome) continue;
      exposed = true;
      const document = documents.documentAt(index);
      const { patterns, first, end, counts, matches } = outcome;
      for (let pair = first; pair < end || pair === first; pair++) {
        const patternIndex = pair < end && this.kind.how !== 'semi' ? patterns[pair] : null;
        if (this.matched && patternIndex !== null) this.matched[patternIndex] = 1;
        yield this.row(document, origin + index, patternIndex, counts[pair], matches[pair]);
      }
    }
    this.documents = origin + documents.count;
  }

  /** The rows that follow the last document's. */
  *lastRows(): Generator<AnyRow<D, P>> {
    const { matched = [] } = this;
    for (let index = 0; index < matched.length; index++)
      if (!matched[index]) yield this.row(null, null, index);
  }

  private row(
    document: D | null,
    documentIndex: number | null,
    patternIndex: number | null,
    count = 0,
    matches?: Match[],
  ): AnyRow<D, P> {
    const pattern = patternIndex === null ? null : this.set.patterns[patternIndex];
    const row: AnyRow<D, P> = { document, documentIndex, pattern, patternIndex };
    if (this.kind.detail === 'count') row.count = count;
    else if (this.kind.detail) row.matches = matches ?? [];
    return row;
  }
}
