// One join's rules for turning answers into rows. `join` and `joinAsync` share it, and so agree.
import { oneOf, warnOfSlips } from '../common/options.js';
import type { Match, Pattern, Rule } from '../common/types.js';
import { type AnySet, buildSet, COMPILE_OPTIONS, warnOfMisreadings } from '../set/build-set.js';
import type { Matcher } from '../set/matcher.js';
import { CompiledSet } from '../set/pattern-set.js';
import { RuleSet, refusalFor } from '../set/rules/rule-set.js';
import type { PatternSet } from '../set/types.js';
import type { DocumentBatch } from '../text/documents.js';
import type { MissingFields } from '../text/missing-fields.js';
import type { Answers, Question } from '../verify/answers.js';
import { type Batcher, TextBatcher } from './batching.js';
import { type JoinKind, Outcomes, questionFor } from './outcomes.js';
import { RecordBatcher } from './record-batching.js';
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

export class Joiner<D, P extends Pattern | Rule> {
  readonly set: AnySet<P>;
  readonly matcher: Matcher;
  readonly question: Question;
  readonly batcher: Batcher<D>;
  /** The documents whose rows have all been given. */
  documents = 0;
  private readonly kind: JoinKind;
  private readonly missing: MissingFields | undefined;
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
    const isCompiled = patterns instanceof CompiledSet || patterns instanceof RuleSet;
    const tooLate = isCompiled && COMPILE_OPTIONS.find((name) => options[name] !== undefined);
    if (tooLate)
      throw new TypeError(`the patterns are compiled already: give the option ${tooLate} to compile`);
    this.set = isCompiled ? patterns : buildSet(patterns as Iterable<P>, options);
    if (!isCompiled) warnOfMisreadings(this.set);
    this.matcher = this.set.runner;
    const records = this.set instanceof RuleSet ? new RecordBatcher(this.set.runner, text) : undefined;
    if (records && this.kind.pick === 'longest') throw refusalFor("pick: 'longest'");
    this.batcher = records ?? new TextBatcher(text);
    this.missing = records?.missing;
    if (this.kind.how === 'right' || this.kind.how === 'full')
      this.matched = new Uint8Array(this.set.patterns.length);
  }

  /** Sees each batch before it is matched, on whichever thread. */
  prepare(documents: DocumentBatch<D>): void {
    const { missing } = this;
    for (let i = 0; missing?.isLooking && i < documents.count; i++) missing.see(documents.documentAt(i));
    // One text is encoded each time that its batch is asked for.
    if (documents.count > 1 || this.kind.fields.length > 1) this.matcher.planFrom(documents.batch);
  }

  /** Matches on this thread. */
  answer(documents: DocumentBatch<D>): Answers {
    this.prepare(documents);
    return this.matcher.answer(documents.batch, this.question).copy();
  }

  /** Counts the documents of a batch that has no row, and says whether it is one. That spares it a generator. */
  skips({ count }: DocumentBatch<D>, answers: Answers): boolean {
    const { how } = this.kind;
    const skipped = answers.documents.length === 0 && (how === 'inner' || how === 'semi' || how === 'right');
    if (skipped) this.documents += count;
    return skipped;
  }

  *rows(documents: DocumentBatch<D>, answers: Answers): Generator<AnyRow<D, P>> {
    const outcomes = new Outcomes(this.kind, this.matcher, answers, documents);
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
    this.missing?.warn();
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
