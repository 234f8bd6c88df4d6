// What a join asks of each text, and each document's share of the answers.
import type { Detail, Match } from '../common/types.js';
import type { Matcher } from '../set/matcher.js';
import { byStart, MatchMaker } from '../set/matches.js';
import { RuleMatches } from '../set/rules/rule-matches.js';
import { RuleRunner } from '../set/rules/rule-runner.js';
import type { DocumentBatch } from '../text/documents.js';
import { type FieldBatch, received, type Texts } from '../text/field-batch.js';
import type { Job } from '../threads/job.js';
import type { Answers, Numbers, Question } from '../verify/answers.js';
import type { How, Picking } from './types.js';

/** All that decides a join's rows. */
export interface JoinKind {
  readonly how: How;
  readonly pick: Picking;
  readonly detail: Detail | undefined;
  /** Where a document has several texts: the names of their fields. */
  readonly fields: readonly string[];
}

export function questionFor({ how, pick, detail }: JoinKind): Question {
  const onlyWhether = how === 'anti' || (how === 'semi' && !detail);
  return onlyWhether ? { pick: pick === 'longest' ? pick : 'any', detail: undefined } : { pick, detail };
}

export function matchingJob(matcher: Matcher, question: Question): Job<Texts, Answers> {
  return (texts) => ({
    next: () => ({ done: true, value: matcher.answer(received(texts), question).copy() }),
  });
}

/** One document's patterns are `patterns[first .. end)`, ascending. A semi or anti join has one stand-in for them all. */
export interface Outcome {
  readonly patterns: Numbers;
  readonly first: number;
  readonly end: number;
  /** At the same places, if the join has that detail. */
  readonly counts: Numbers;
  readonly matches: readonly Match[][];
}

const NOTHING: Outcome = { patterns: [], first: 0, end: 0, counts: [], matches: [] };

/** Goes through the documents of a batch that have a row. */
export class Outcomes {
  /** Into the answers' documents, which without rules are texts. */
  private next = 0;
  private readonly width: number;
  private readonly keepsUnmatched: boolean;
  private readonly isPlain: boolean;
  private readonly ofRules: RuleMatches | undefined;

  constructor(
    private readonly kind: JoinKind,
    private readonly matcher: Matcher,
    private readonly answers: Answers,
    private readonly texts: Pick<DocumentBatch<unknown>, 'batch' | 'textAt'>,
  ) {
    const { how, pick, detail, fields } = kind;
    if (matcher instanceof RuleRunner)
      this.ofRules = new RuleMatches(matcher, texts.batch as FieldBatch, answers, (at, column) =>
        texts.textAt(at, column),
      );
    this.width = this.ofRules ? 1 : Math.max(1, fields.length);
    this.keepsUnmatched = how === 'left' || how === 'full' || how === 'anti';
    this.isPlain =
      this.width === 1 && pick !== 'longest' && (!detail || (detail === 'count' && how !== 'semi'));
  }

  /** The first document from `index` on that may have a row. */
  from(index: number): number {
    if (this.keepsUnmatched) return index;
    const { documents } = this.answers;
    return this.next < documents.length ? Math.floor(documents[this.next] / this.width) : Infinity;
  }

  /** Documents must be asked for in order. Undefined if it has no row; one without patterns has a row alone. */
  of(index: number): Outcome | undefined {
    const { documents, pairEnds, patterns, counts } = this.answers;
    const first = this.next;
    while (this.next < documents.length && documents[this.next] < (index + 1) * this.width) this.next++;
    if (this.next === first) return this.keepsUnmatched ? NOTHING : undefined;
    if (this.kind.how === 'anti') return undefined;
    if (!this.isPlain) return this.gathered(first, this.next);
    return {
      patterns,
      first: first === 0 ? 0 : pairEnds[first - 1],
      end: pairEnds[first],
      counts,
      matches: NOTHING.matches,
    };
  }

  /** Puts together the pairs of several texts, or of matches that come one by one. */
  private gathered(from: number, to: number): Outcome {
    const { how, pick, detail, fields } = this.kind;
    const { documents, pairEnds, patterns, counts, firstSpans, spans } = this.answers;
    const { ofRules } = this;
    const hasMatches = detail === 'first' || detail === 'all';
    const found = new Map<number, { count: number; matches: Match[] }>();
    for (let text = from; text < to; text++) {
      const maker =
        hasMatches && !ofRules && new MatchMaker(this.matcher.catalog, this.texts.textAt(documents[text]));
      for (let pair = text === 0 ? 0 : pairEnds[text - 1]; pair < pairEnds[text]; pair++) {
        const own = found.get(patterns[pair]) ?? { count: 0, matches: [] };
        found.set(patterns[pair], own);
        own.count += counts[pair] ?? 0;
        if (hasMatches && ofRules) own.matches = ofRules.of(pair, detail === 'first');
        const known = own.matches.length;
        if (maker && (detail === 'all' || known === 0))
          maker.add(own.matches, patterns[pair], spans, firstSpans[pair], counts[pair]);
        if (this.width > 1)
          for (const match of own.matches.slice(known)) match.field = fields[documents[text] % this.width];
      }
    }
    const rows = [...found].sort(([a], [b]) => a - b).slice(0, pick === 'first' ? 1 : undefined);
    const [allCounts, allMatches] = [
      rows.map(([, { count }]) => count),
      rows.map(([, { matches }]) => matches),
    ];
    if (how !== 'semi')
      return {
        patterns: rows.map(([index]) => index),
        first: 0,
        end: rows.length,
        counts: allCounts,
        matches: allMatches,
      };
    const inTextOrder = (a: Match, b: Match): number =>
      fields.indexOf(a.field ?? '') - fields.indexOf(b.field ?? '') || byStart(a, b);
    const matches =
      detail === 'all' ? allMatches.flat().sort(ofRules?.inOrder ?? inTextOrder) : allMatches.flat();
    return {
      patterns: [0],
      first: 0,
      end: 1,
      counts: [allCounts.reduce((a, b) => a + b)],
      matches: [matches],
    };
  }
}
