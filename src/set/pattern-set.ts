// A compiled set: the runner's answers in the forms that users ask for.

import { oneOf, requireCollection, warnOfSlips, warnOnce } from '../common/options.js';
import type { ExtractOptions, Match, Problem, Text } from '../common/types.js';
import { explain } from '../explain/describe.js';
import type { Plan } from '../explain/report.js';
import { saveSet } from '../saved/saved-set.js';
import { arrowBatch, type Batch, batchOf } from '../text/batch.js';
import type { Question } from '../verify/answers.js';
import { byStart, MatchMaker } from './matches.js';
import { bindMethods, inArrowForm, QUESTIONS, question } from './methods.js';
import { type Replacement, Replacer } from './replace.js';
import type { Runner } from './runner.js';
import { replacementSlips } from './slips.js';
import type { PatternSet } from './types.js';

/** `texts.map(set.extract)` passes an index for the options. */
function extraction(options: ExtractOptions | undefined): Question {
  if (typeof options === 'object' && options !== null) warnOfSlips(options, ['prefer']);
  return question(oneOf('prefer', options?.prefer, ['longest', 'order']), 'all');
}

export class CompiledSet<P> implements PatternSet<P> {
  readonly problems: readonly Problem[];
  readonly #runner: Runner;
  #replacer: Replacer<P> | undefined;

  constructor(
    readonly patterns: readonly P[],
    runner: Runner,
  ) {
    this.problems = runner.catalog.data.problems;
    this.#runner = runner;
    bindMethods(this, CompiledSet.prototype);
  }

  get runner(): Runner {
    return this.#runner;
  }

  match(text: Text): number[] {
    return this.#runner.answer(batchOf(text), QUESTIONS.all).patterns.toArray();
  }

  matchBatch(bytes: Uint8Array, offsets: Int32Array): { offsets: Int32Array; indices: Int32Array } {
    return inArrowForm(this.#runner.answer(arrowBatch(bytes, offsets), QUESTIONS.all), offsets.length - 1);
  }

  test(text: Text): boolean {
    return this.#runner.answer(batchOf(text), QUESTIONS.any).patterns.length > 0;
  }

  first(text: Text): number {
    const { patterns } = this.#runner.answer(batchOf(text), QUESTIONS.first);
    return patterns.length > 0 ? patterns.values[0] : -1;
  }

  candidates(text: Text): number[] {
    return this.#runner.answer(batchOf(text), QUESTIONS.candidates).patterns.toArray();
  }

  find(text: Text): Match[] {
    return this.#matches(text, QUESTIONS.find);
  }

  findFirst(text: Text): Match | undefined {
    return this.#matches(text, QUESTIONS.findFirst)[0];
  }

  findAll(text: Text): Match[] {
    return this.#matches(text, QUESTIONS.findAll).sort(byStart);
  }

  count(text: Text): Map<number, number> {
    const answers = this.#runner.answer(batchOf(text), QUESTIONS.count);
    return new Map(answers.patterns.toArray().map((index, pair) => [index, answers.counts.values[pair]]));
  }

  extract(text: Text, options?: ExtractOptions): Match[] {
    return this.#matches(text, extraction(options));
  }

  replace<T extends Text>(
    text: T,
    replacement?: Replacement<P>,
    options?: ExtractOptions,
  ): T extends string ? string : Uint8Array {
    const [replacer, asked] = [this.#replacerFor(replacement), extraction(options)];
    const batch = batchOf(text);
    // A function, or a getter of a pattern's field, may use this set or another, and so overwrite the batch and the answers.
    const answers = this.#runner.answer(batch, asked).copy();
    const maker =
      typeof replacement === 'string'
        ? this.#makerFor(text, batch)
        : new MatchMaker(this.#runner.catalog, text, batch.ends[0]);
    return replacer.apply(text, maker, answers, 0) as T extends string ? string : Uint8Array;
  }

  save(): Uint8Array {
    const { catalog, plan, tuning } = this.#runner;
    return saveSet(this.patterns, catalog, plan, tuning.denseBytes);
  }

  explain(texts?: Iterable<Text>): Plan {
    if (texts !== undefined) requireCollection('texts', texts);
    return explain(this.patterns, this.#runner, texts);
  }

  #replacerFor(replacement: Replacement<P>): Replacer<P> {
    if (this.#replacer && this.#replacer.replacement === replacement) return this.#replacer;
    const replacer = new Replacer(this.#runner.catalog, this.patterns, replacement);
    this.#replacer = replacer;
    const [slip] = replacementSlips(this.#runner.catalog, this.patterns, replacement);
    if (slip) warnOnce(`resieve: ${slip.message}`);
    return replacer;
  }

  #makerFor(text: Text, { bytes, ends }: Batch): MatchMaker {
    return new MatchMaker(this.#runner.catalog, text, ends[0], () => bytes.subarray(0, ends[0]));
  }

  #matches(text: Text, asked: Question): Match[] {
    const batch = batchOf(text);
    const { patterns, counts, firstSpans, spans } = this.#runner.answer(batch, asked);
    const matches: Match[] = [];
    if (patterns.length === 0) return matches;
    const maker = this.#makerFor(text, batch);
    for (let pair = 0; pair < patterns.length; pair++)
      maker.add(matches, patterns.values[pair], spans.values, firstSpans.values[pair], counts.values[pair]);
    return matches;
  }
}
