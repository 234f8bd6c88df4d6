// The join on the calling thread.
import { requireCollection } from '../common/options.js';
import type { Collection, Pattern, Rule } from '../common/types.js';
import type { PatternSet } from '../set/types.js';
import type { DocumentBatch } from '../text/documents.js';
import { Batcher } from './batching.js';
import { type AnyRow, Joiner } from './joiner.js';
import type { Detail, How, JoinOptions, Row } from './types.js';

/**
 * Joins documents with the patterns that match them. Rows come lazily: by document, then by pattern
 * index, and the unmatched patterns of a right or full join last.
 */
export function join<
  D,
  P extends Pattern | Rule,
  H extends How = 'inner',
  T extends Detail | undefined = undefined,
>(
  documents: Iterable<D>,
  patterns: PatternSet<P> | Collection<P>,
  options: JoinOptions<D, H, T> = {},
): IterableIterator<Row<D, P, H, T>> {
  requireCollection('documents', documents);
  return rows(documents, new Joiner(patterns, options)) as IterableIterator<Row<D, P, H, T>>;
}

function* batches<D, P extends Pattern | Rule>(
  documents: Iterable<D>,
  joiner: Joiner<D, P>,
): Generator<DocumentBatch<D>> {
  const { batcher } = joiner;
  if (!Batcher.isPlainArray<D>(documents))
    for (const document of documents) yield batcher.single(document, joiner.documents);
  else while (joiner.documents < documents.length) yield batcher.fromArray(documents, joiner.documents);
}

function* rows<D, P extends Pattern | Rule>(
  documents: Iterable<D>,
  joiner: Joiner<D, P>,
): IterableIterator<AnyRow<D, P>> {
  for (const batch of batches(documents, joiner)) {
    const answers = joiner.answer(batch);
    if (!joiner.skips(batch, answers)) yield* joiner.rows(batch, answers);
  }
  yield* joiner.lastRows();
}
