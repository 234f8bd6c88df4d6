// Runs a set with rules on some documents: what that takes for each rule, and for a single document why each holds or not.
import { NONE } from '../../common/int-list.js';
import type { Match, Problem, Text } from '../../common/types.js';
import { analysisOf } from '../../explain/observe.js';
import type { Analysis, Verdict } from '../../explain/report.js';
import { Before, partsAt, Term } from '../../rules/code.js';
import { Truth } from '../../rules/judge.js';
import type { Written } from '../../rules/read/reader.js';
import { leafText } from '../../rules/source.js';
import { Tally } from '../../sieve/tally.js';
import { type FieldBatch, sizeOfTexts } from '../../text/field-batch.js';
import { AnswerLists } from '../../verify/answers.js';
import { QUESTIONS } from '../methods.js';
import type { LeafRunner } from './leaf-runners.js';
import { RuleMatches } from './rule-matches.js';
import type { RuleRunner } from './rule-runner.js';

/** What `explain` needs of a set with rules. */
export interface ExplainedRules {
  readonly patterns: readonly unknown[];
  readonly problems: readonly Problem[];
  readonly written: Written;
  readonly runner: RuleRunner;
}

export type ReadBatch = FieldBatch & { textAt(position: number, column: number): Text };

export interface Observed {
  readonly batches: Iterable<ReadBatch>;
  /** Once those have been read: the fields that no document has had. */
  missing(): readonly string[];
}

export function leafNamer({ runner: { rules, catalog }, written }: ExplainedRules): (leaf: number) => string {
  const moreFlags = catalog.data.reading.wholeWords ? 'w' : '';
  return (leaf) =>
    leafText(
      written.leaves[leaf],
      rules.leafFields[leaf] === NONE ? undefined : rules.fields[rules.leafFields[leaf]],
      moreFlags,
    );
}

/** By rule, for a batch of one document. */
function verdictsOn(set: ExplainedRules, batch: ReadBatch): Verdict[] {
  const { runner } = set;
  const { code, roots } = runner.rules;
  const nameOf = leafNamer(set);

  function firstMatch(leaf: number, index: number): Match {
    const lists = new AnswerLists();
    lists.patterns.push(index);
    runner.addDetails(new Set([leaf]), 'first', lists);
    lists.endDocument(0);
    return new RuleMatches(runner, batch, lists.copy(), batch.textAt).of(0, true)[0];
  }

  function verdictAt(at: number, index: number): Verdict {
    const [truth, number] = [runner.docket.judge.truthAt(at), code[at] >> Term.Shift];
    const negated = (code[at] & Term.Negated) !== 0;
    const holds = truth === Truth.Maybe ? null : truth === Truth.Yes;
    if (code[at] & Term.Junction) {
      const condition =
        number === code[at - Before.Count] ? 'all' : number === 1 ? 'any' : `at least ${number}`;
      return { condition, negated, holds, parts: partsAt(code, at).map((part) => verdictAt(part, index)) };
    }
    const verdict = { condition: nameOf(number), negated, holds };
    if (holds === !negated) {
      const { start, end, text, field, element } = firstMatch(number, index);
      return {
        ...verdict,
        match: {
          field: field ?? batch.columns[0].column.name,
          start,
          end,
          text,
          ...(element !== undefined && { element }),
        },
      };
    }
    const hasText = batch.columns.some(
      (own) => own.batch.count > 0 && runner.leafRunners.reads(number, own.column),
    );
    return hasText ? verdict : { ...verdict, noText: true };
  }

  let verdicts: Verdict[] = [];
  runner.answer(batch, QUESTIONS.find, {
    afterDocument() {
      verdicts = Array.from(roots, verdictAt);
    },
  });
  return verdicts;
}

/** The work on a leaf goes to the first rule that has it, so that the rows add up. */
export function observeRules(set: ExplainedRules, observed: Observed): [Analysis, Verdict[] | undefined] {
  const { runner } = set;
  const rows = set.patterns.map((_, index) => ({
    index,
    hits: 0,
    candidates: 0,
    engineCalls: 0,
    bytesVerified: 0,
    matches: 0,
    cost: 0,
  }));
  const tallies = new Map<LeafRunner, Tally>();
  const tallyFor = (own: LeafRunner): Tally => {
    const tally = tallies.get(own) ?? new Tally(own.runner.catalog.size);
    tallies.set(own, tally);
    return tally;
  };
  let [documents, bytes] = [0, 0];
  let verdicts: Verdict[] | undefined;
  for (const batch of observed.batches) {
    documents += batch.count;
    bytes += sizeOfTexts(batch);
    for (const index of runner.answer(batch, QUESTIONS.candidates).patterns.copy()) rows[index].candidates++;
    for (const index of runner.answer(batch, QUESTIONS.all, { tallyFor }).patterns.copy())
      rows[index].matches++;
    if (batch.count > 0) verdicts = documents === 1 ? verdictsOn(set, batch) : undefined;
  }
  for (const [{ runner: own, leaves }, tally] of tallies) {
    own.catalog.data.firstIndices.forEach((index, pattern) => {
      const row = rows[set.written.firstRules[leaves[index]]];
      row.hits += tally.hits[pattern];
      row.engineCalls += tally.engineCalls[pattern];
      row.bytesVerified += tally.bytesVerified[pattern];
      row.cost += tally.work[pattern];
    });
  }
  const skipped = new Set(set.problems.map(({ index }) => index));
  const analysis = analysisOf(
    documents,
    bytes,
    rows.filter(({ index }) => !skipped.has(index)),
  );
  return [{ ...analysis, missingFields: observed.missing() }, verdicts];
}
