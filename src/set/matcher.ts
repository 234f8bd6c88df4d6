// What a join runs, whether its set has rules or not.
import type { Catalog } from '../patterns/catalog.js';
import type { Texts } from '../text/field-batch.js';
import type { AnswerLists, Question } from '../verify/answers.js';

/** A `Runner` or a `RuleRunner`. Each is given only its own kind of `Texts`. */
export interface Matcher {
  readonly catalog: Catalog;
  planFrom(texts: Texts, again?: boolean): void;
  answer(texts: Texts, question: Question): AnswerLists;
}
