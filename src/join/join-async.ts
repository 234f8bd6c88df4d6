import { setImmediate as nextTurn } from 'node:timers/promises';
import { requireCollection } from '../common/options.js';
import type { Pattern, PatternSet } from '../common/types.js';
import { Staffing } from '../threads/staffing.js';
import type { Batch } from './batch.js';
import { Flattened } from './flattened.js';
import { type AnyRow, Joiner } from './joiner.js';
import { Meter } from './meter.js';
import { evaluate, NO_MATCH } from './outcome.js';
import { Pipeline } from './pipeline.js';
import { type Documents, Source } from './source.js';
import type { Detail, How, JoinAsyncOptions, Row } from './types.js';

/** Matching on the calling thread lets timers and I/O in this often, or no abort could arrive. */
const TURN_MS = 20;

/** Documents with their outcomes: one from this thread, or a batch from a worker. */
type Answered<D> = Pick<Batch<D>, 'documents' | 'sizes' | 'outcomes'>;

/**
 * The rows of `join`, in the same order, from any sync or async source and on several threads. It reads
 * only a bounded amount ahead. However it ends, its threads stop and the source is closed.
 */
export function joinAsync<
  D,
  P extends Pattern,
  H extends How = 'inner',
  T extends Detail | undefined = undefined,
>(
  documents: Documents<D>,
  patterns: PatternSet<P> | Iterable<P>,
  options: JoinAsyncOptions<D, H, T> = {},
): AsyncIterableIterator<Row<D, P, H, T>> {
  requireCollection('documents', documents, true);
  Staffing.check(options.workers ?? 'auto');
  const rows = new Flattened(rowsInParts(documents, new Joiner(patterns, options), options));
  return rows as AsyncIterableIterator<Row<D, P, H, T>>;
}

/** Each part must be read to its end before the next is asked for. */
async function* rowsInParts<D, P extends Pattern>(
  documents: Documents<D>,
  joiner: Joiner<D, P>,
  { workers = 'auto', signal, onProgress }: JoinAsyncOptions<D>,
): AsyncGenerator<Iterator<AnyRow<D, P>>> {
  const source = new Source(documents);
  // 'auto' weighs the time of compiling against that of matching, so the plan must come first.
  if (workers === 'auto') joiner.set.plan();
  const staffing = new Staffing(workers, joiner.set.compileMs);
  const meter = new Meter(onProgress);
  let pipeline: Pipeline<D, P> | undefined;

  function* rowsOf({ documents, sizes, outcomes }: Answered<D>): Generator<AnyRow<D, P>> {
    for (let i = 0; i < documents.length; i++) {
      const outcome = outcomes[i] ?? NO_MATCH;
      for (let n = 0, count = joiner.rowCount(outcome); n < count; n++) {
        signal?.throwIfAborted();
        yield joiner.row(documents[i], meter.documents, outcome, n);
        meter.rows++;
      }
      meter.count(sizes[i]);
    }
  }

  function* lastRows(): Generator<AnyRow<D, P>> {
    for (const row of joiner.lastRows()) {
      signal?.throwIfAborted();
      yield row;
      meter.rows++;
    }
  }

  const stop = (): Promise<unknown> =>
    Promise.all([pipeline?.close(signal?.reason), source.close(signal?.reason)]);
  // An abort frees everything at once, even if the consumer never asks for another row.
  const onAbort = (): void => void stop().catch(() => {});
  signal?.addEventListener('abort', onAbort);
  try {
    for (let lastTurn = performance.now(); ; ) {
      const now = performance.now();
      meter.reportIfDue(now);
      if (now - lastTurn > TURN_MS) {
        await nextTurn();
        lastTurn = performance.now();
      }
      signal?.throwIfAborted();
      meter.workers ||= staffing.workers(now);
      if (meter.workers > 0) {
        pipeline ??= new Pipeline(source, joiner, meter.workers, meter.documents);
        const batch = await pipeline.next();
        if (!batch) break;
        yield rowsOf(batch);
        continue;
      }
      const read = source.next();
      const { done, value } = read instanceof Promise ? await read : read;
      if (done) break;
      const text = joiner.textOf(value, meter.documents);
      const start = performance.now();
      const outcome = evaluate(joiner.set, text, joiner);
      staffing.matchingMs += performance.now() - start;
      const size = onProgress && text ? Buffer.byteLength(text) : 0;
      if (joiner.rowCount(outcome) === 0) meter.count(size);
      else yield rowsOf({ documents: [value], sizes: [size], outcomes: [outcome] });
    }
    yield lastRows();
    signal?.throwIfAborted();
    meter.report();
  } finally {
    signal?.removeEventListener('abort', onAbort);
    await stop();
  }
}
