import { requireCollection } from '../common/options.js';
import type { Pattern, PatternSet } from '../common/types.js';
import { type AnyRow, Joiner } from './joiner.js';
import { evaluate } from './outcome.js';
import type { Detail, How, JoinOptions, Row } from './types.js';

/**
 * Joins documents with the patterns that match them. Rows come lazily: by document, then by pattern
 * index, and the unmatched patterns of a right or full join last.
 */
export function join<D, P extends Pattern, H extends How = 'inner', T extends Detail | undefined = undefined>(
  documents: Iterable<D>,
  patterns: PatternSet<P> | Iterable<P>,
  options: JoinOptions<D, H, T> = {},
): IterableIterator<Row<D, P, H, T>> {
  requireCollection('documents', documents);
  return rows(documents, new Joiner(patterns, options)) as IterableIterator<Row<D, P, H, T>>;
}

function* rows<D, P extends Pattern>(
  documents: Iterable<D>,
  joiner: Joiner<D, P>,
): IterableIterator<AnyRow<D, P>> {
  let index = 0;
  for (const document of documents) {
    const outcome = evaluate(joiner.set, joiner.textOf(document, index), joiner);
    for (let n = 0, count = joiner.rowCount(outcome); n < count; n++)
      yield joiner.row(document, index, outcome, n);
    index++;
  }
  yield* joiner.lastRows();
}
