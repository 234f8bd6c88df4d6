// Runs a set on some texts, and counts what that takes for each pattern.
import type { Text } from '../common/types.js';
import type { Catalog } from '../patterns/catalog.js';
import type { SetPlan } from '../plan/plan.js';
import type { Sieve } from '../sieve/sieve.js';
import { Tally } from '../sieve/tally.js';
import { type Batch, batchOf } from '../text/batch.js';
import type { AnswerLists, Question } from '../verify/answers.js';
import type { Activity, Analysis } from './report.js';

/** What `explain` needs of a running set. */
export interface Explained {
  readonly catalog: Catalog;
  readonly plan: SetPlan;
  readonly sieve: Sieve;
  readonly replans: number;
  answer(batch: Batch, question: Question, tally?: Tally): AnswerLists;
}

export function observe(runner: Explained, texts: Iterable<Text>): Analysis {
  const { catalog } = runner;
  const tally = new Tally(catalog.size);
  const [candidates, matches] = [0, 1].map(() => new Float64Array(catalog.data.nextIndices.length));
  let [documents, bytes] = [0, 0];
  for (const text of texts) {
    documents++;
    if (text === null || text === undefined) continue;
    const batch = batchOf(text);
    bytes += batch.ends[0];
    for (const index of runner.answer(batch, { pick: 'candidates', detail: undefined }).patterns.copy())
      candidates[index]++;
    for (const index of runner.answer(batch, { pick: 'all', detail: undefined }, tally).patterns.copy())
      matches[index]++;
  }
  // Identical patterns share their work: it goes to the first of them, so that the rows add up.
  const rows = Array.from({ length: catalog.size }, (_, pattern) =>
    catalog.indicesOf(pattern).map((index, copy) => {
      const own = (values: Float64Array): number => (copy === 0 ? values[pattern] : 0);
      return {
        index,
        hits: own(tally.hits),
        candidates: candidates[index],
        engineCalls: own(tally.engineCalls),
        bytesVerified: own(tally.bytesVerified),
        matches: matches[index],
        cost: own(tally.work),
      };
    }),
  ).flat();
  return analysisOf(documents, bytes, rows);
}

export function analysisOf(documents: number, bytes: number, rows: Analysis['patterns']): Analysis {
  const total = (over: readonly Activity[]): Activity => {
    const sum = (key: keyof Activity): number => Math.round(over.reduce((all, row) => all + row[key], 0));
    return {
      hits: sum('hits'),
      candidates: sum('candidates'),
      engineCalls: sum('engineCalls'),
      bytesVerified: sum('bytesVerified'),
      matches: sum('matches'),
      cost: sum('cost'),
    };
  };
  const patterns = rows.map((row) => ({ index: row.index, ...total([row]) }));
  return {
    documents,
    bytes,
    ...total(rows),
    patterns: patterns.sort((a, b) => b.cost - a.cost || a.index - b.index),
  };
}
