// A compiled set with rules: its runner's answers in the forms that users ask for.

import { NONE } from '../../common/int-list.js';
import { load } from '../../common/load.js';
import { requireCollection, warnOnce } from '../../common/options.js';
import { finish } from '../../common/steps.js';
import type { Match, Problem, Text } from '../../common/types.js';
import type { Plan } from '../../explain/report.js';
import type { CatalogData } from '../../patterns/catalog.js';
import { RuleReader, type Written } from '../../rules/read/reader.js';
import { saveRules } from '../../saved/saved-set.js';
import { arrowBatch } from '../../text/batch.js';
import { type Column, FieldBatchBuilder } from '../../text/field-batch.js';
import { MissingFields } from '../../text/missing-fields.js';
import { addDocument } from '../../text/record-reader.js';
import type { AnswerLists, Question } from '../../verify/answers.js';
import { bindMethods, inArrowForm, QUESTIONS } from '../methods.js';
import type { PatternSet } from '../types.js';
import { explainRules } from './explain-rules.js';
import type { FieldPlan } from './leaf-runners.js';
import { RuleMatches } from './rule-matches.js';
import type { RuleRunner } from './rule-runner.js';

export interface RuleCache {
  readonly problems: readonly Problem[];
  readonly catalog: CatalogData;
  readonly deferred: Uint8Array;
  readonly plans: readonly FieldPlan[];
}

/** A batch of one document is kept for the next call only up to this size. */
const KEPT_BYTES = 1 << 14;

/** `explain` runs its documents in batches of about this size. */
const EXPLAINED_BYTES = 1 << 16;

export function refusalFor(what: string): TypeError {
  return new TypeError(
    `${what} takes only patterns, and this set has rules, which hold for a document and not for a stretch of text: compile the patterns alone`,
  );
}

export class RuleSet<P> implements PatternSet<P> {
  readonly #runner: RuleRunner;
  readonly #written: Written;
  readonly #columns: readonly Column[];
  readonly #missing: MissingFields;
  /** Undefined while it is in use, since a record's getter may call this set. */
  #spare: FieldBatchBuilder | undefined;

  constructor(
    readonly patterns: readonly P[],
    readonly problems: readonly Problem[],
    written: Written,
    runner: RuleRunner,
  ) {
    this.#runner = runner;
    this.#written = written;
    this.#columns = runner.columnsFor(['text']);
    this.#missing = new MissingFields(this.#columns);
    bindMethods(this, RuleSet.prototype);
  }

  get runner(): RuleRunner {
    return this.#runner;
  }

  get written(): Written {
    return this.#written;
  }

  match(document: Text | object): number[] {
    return this.#ask(document, QUESTIONS.all, ({ patterns }) => patterns.toArray());
  }

  matchBatch(bytes: Uint8Array, offsets: Int32Array): { offsets: Int32Array; indices: Int32Array } {
    const batch = arrowBatch(bytes, offsets);
    const owners = { values: new Int32Array(batch.count).map((_, index) => index) };
    const elements = { values: new Int32Array(batch.count).fill(NONE) };
    const [texts, others] = [true, false].map((wanted) =>
      this.#columns.filter(({ name }) => (name === 'text') === wanted),
    );
    for (const { name } of others)
      warnOnce(`resieve: matchBatch takes texts, which have no field "${name}", so it matches nothing`);
    const columns = texts.map((column) => ({ column, batch, owners, elements }));
    return inArrowForm(this.#runner.answer({ count: batch.count, columns }, QUESTIONS.all), batch.count);
  }

  test(document: Text | object): boolean {
    return this.#ask(document, QUESTIONS.any, ({ patterns }) => patterns.length > 0);
  }

  first(document: Text | object): number {
    return this.#ask(document, QUESTIONS.first, ({ patterns }) =>
      patterns.length > 0 ? patterns.values[0] : -1,
    );
  }

  candidates(document: Text | object): number[] {
    return this.#ask(document, QUESTIONS.candidates, ({ patterns }) => patterns.toArray());
  }

  find(document: Text | object): Match[] {
    return this.#matches(document, QUESTIONS.find);
  }

  findFirst(document: Text | object): Match | undefined {
    return this.#matches(document, QUESTIONS.findFirst)[0];
  }

  findAll(document: Text | object): Match[] {
    return this.#matches(document, QUESTIONS.findAll);
  }

  count(document: Text | object): Map<number, number> {
    return this.#ask(
      document,
      QUESTIONS.count,
      ({ patterns, counts }) =>
        new Map(patterns.toArray().map((index, pair) => [index, counts.values[pair]])),
    );
  }

  extract(): never {
    throw refusalFor('extract');
  }

  replace(): never {
    throw refusalFor('replace');
  }

  save(): Uint8Array {
    const { patterns, problems } = this;
    const { rules, catalog, deferred, leafRunners, tuning } = this.#runner;
    // The cache must answer as the saved rules would.
    const reader = new RuleReader(patterns, catalog.data.reading);
    const now = finish(reader.read(new Set(problems.map(({ index }) => index))));
    if (!load('node:util').isDeepStrictEqual([now, reader.written.leaves], [rules, this.#written.leaves]))
      throw new TypeError('the set cannot be saved: a rule has been changed since it was compiled');
    finish(this.#runner.makeFirstPlan());
    const cache: RuleCache = { problems, catalog: catalog.data, deferred, plans: leafRunners.plans };
    return saveRules(patterns, cache, tuning.denseBytes);
  }

  explain(documents?: Iterable<Text | object>): Plan {
    if (documents !== undefined) requireCollection('documents', documents);
    const columns = this.#columns;
    const missing = new MissingFields(columns, Infinity);
    function* batches(all: Iterable<unknown>): Generator<FieldBatchBuilder> {
      const batch = new FieldBatchBuilder(columns);
      let index = 0;
      for (const document of all) {
        addDocument(document, batch, index++);
        missing.see(document);
        if (batch.used + batch.count < EXPLAINED_BYTES) continue;
        yield batch;
        batch.clear();
      }
      yield batch;
    }
    return explainRules(
      this,
      columns,
      documents && { batches: batches(documents), missing: () => missing.names },
    );
  }

  #ask<T>(
    document: unknown,
    question: Question,
    read: (answers: AnswerLists, batch: FieldBatchBuilder) => T,
  ): T {
    const batch = this.#spare ?? new FieldBatchBuilder(this.#columns);
    this.#spare = undefined;
    addDocument(document, batch);
    if (this.#missing.isLooking) this.#missing.see(document);
    const result = read(this.#runner.answer(batch, question), batch);
    if (batch.used <= KEPT_BYTES) this.#spare = batch;
    batch.clear();
    return result;
  }

  #matches(document: unknown, question: Question): Match[] {
    return this.#ask(document, question, (lists, batch) => {
      const answers = lists.copy();
      const made = new RuleMatches(this.#runner, batch, answers, batch.textAt);
      const matches = Array.from(answers.patterns, (_, pair) =>
        made.of(pair, question.detail === 'first'),
      ).flat();
      return question.detail === 'all' ? matches.sort(made.inOrder) : matches;
    });
  }
}
