// Turns the spans of the rules that hold into the user's matches.
import { NONE } from '../../common/int-list.js';
import type { Match, Text } from '../../common/types.js';
import type { FieldBatch } from '../../text/field-batch.js';
import { type Answers, SpanRecord } from '../../verify/answers.js';
import { byStart, MatchMaker } from '../matches.js';
import { Place } from './finds.js';
import type { RuleRunner } from './rule-runner.js';

export class RuleMatches {
  /** For the texts of the latest document, by column and position. */
  private makers = new Map<number, MatchMaker>();
  private document = NONE;
  /** As in a set without rules, a pattern's match names its field only among several texts. */
  private readonly hasSeveralTexts: boolean;

  constructor(
    private readonly runner: RuleRunner,
    private readonly batch: FieldBatch,
    private readonly answers: Answers,
    private readonly textAt: (position: number, column: number) => Text,
  ) {
    this.hasSeveralTexts = batch.columns[1]?.column.isText ?? false;
  }

  /** By field, by element, by start, and by index. */
  readonly inOrder = (a: Match, b: Match): number =>
    (a.field === b.field ? 0 : this.columnOf(a) - this.columnOf(b)) ||
    (a.element ?? 0) - (b.element ?? 0) ||
    byStart(a, b) ||
    a.end - b.end;

  /** Those of one pair in that order, or only the first. */
  of(pair: number, onlyFirst: boolean): Match[] {
    const { patterns, counts, firstSpans, spans } = this.answers;
    const index = patterns[pair];
    const namesField = this.hasSeveralTexts || !this.runner.rules.isPattern[index];
    const matches: Match[] = [];
    for (let left = counts[pair], at = firstSpans[pair]; left > 0; left--) {
      const [column, position, record] = [
        spans[at + Place.Column],
        spans[at + Place.Position],
        at + Place.Size,
      ];
      const own = this.batch.columns[column];
      const match = this.makerFor(column, position).make(index, spans, record);
      if (namesField) match.field = own.column.name;
      if (own.elements.values[position] !== NONE) match.element = own.elements.values[position];
      matches.push(match);
      at = record + SpanRecord.Spans + spans[record];
    }
    return matches.sort(this.inOrder).slice(0, onlyFirst ? 1 : undefined);
  }

  private columnOf({ field }: Match): number {
    return field === undefined ? 0 : this.batch.columns.findIndex(({ column }) => column.name === field);
  }

  private makerFor(column: number, position: number): MatchMaker {
    const { columns } = this.batch;
    const document = columns[column].owners.values[position];
    if (document !== this.document) [this.document, this.makers] = [document, new Map()];
    const key = position * columns.length + column;
    const maker = this.makers.get(key) ?? new MatchMaker(this.runner.catalog, this.textAt(position, column));
    this.makers.set(key, maker);
    return maker;
  }
}
