// The join over any source, on several threads.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { requireCollection } from '../common/options.js';
import type { Collection, Pattern, Rule } from '../common/types.js';
import { share } from '../set/shared.js';
import type { PatternSet } from '../set/types.js';
import type { DocumentBatch } from '../text/documents.js';
import { sendable, sizeOfTexts, type Texts } from '../text/field-batch.js';
import { Conveyor } from '../threads/conveyor.js';
import { Crew, checkWorkers } from '../threads/crew.js';
import type { Answers } from '../verify/answers.js';
import { Feed, fieldsOf, warnOfChunks } from './feed.js';
import { Flattened } from './flattened.js';
import { type AnyRow, Joiner } from './joiner.js';
import { matchingJob } from './outcomes.js';
import type { Detail, How, JoinAsyncOptions, JoinOptions, Row } from './types.js';

/** Matching on the calling thread lets timers and I/O in this often, or no abort could arrive. */
const TURN_MS = 20;
const REPORT_EVERY_MS = 100;

/** For a batch and its texts. A text of UTF-16 may take three bytes a unit. */
const ROOM_BYTES = 1 << 21;

/**
 * The rows of `join`, in the same order, from any sync or async source and on several threads. It reads
 * only a bounded amount ahead. However it ends, its threads stop and the source is closed.
 */
export function joinAsync<
  D,
  P extends Pattern | Rule,
  H extends How = 'inner',
  T extends Detail | undefined = undefined,
>(
  documents: Iterable<D> | AsyncIterable<D>,
  patterns: PatternSet<P> | Collection<P>,
  options: JoinAsyncOptions<D, H, T> = {},
): AsyncIterableIterator<Row<D, P, H, T>> {
  requireCollection('documents', documents, true);
  checkWorkers(options.workers ?? 'auto');
  warnOfChunks(documents);
  const fields = fieldsOf(documents);
  const text = options.text ?? ((fields?.length === 1 ? fields[0] : fields) as JoinOptions<D>['text']);
  const joiner = new Joiner(patterns, options, text);
  const asRead = typeof text !== 'function' && [text].flat().map(String).join('\n') === fields?.join('\n');
  const run = new Run(joiner, new Feed(documents, joiner.batcher, asRead), options);
  return new Flattened(run.parts(), () => run.stop()) as AsyncIterableIterator<Row<D, P, H, T>>;
}

/** A batch on its way through the crew. */
interface Sent<D> {
  readonly documents: DocumentBatch<D>;
  readonly answers: Promise<IteratorResult<Answers, Answers>>;
}

class Run<D, P extends Pattern | Rule> {
  private readonly crew: Crew<Texts, Answers>;
  private conveyor: Conveyor<Sent<D>> | undefined;
  private stopping: Promise<unknown> | undefined;
  private bytes = 0;
  private rows = 0;
  private lastTurn = 0;
  private lastReport = performance.now();

  /** An abort frees everything at once, even if the consumer never asks for another row, or for any. */
  private readonly onAbort = (): void => void this.stop().catch(() => {});

  constructor(
    private readonly joiner: Joiner<D, P>,
    private readonly feed: Feed<D>,
    private readonly options: JoinAsyncOptions<D>,
  ) {
    this.crew = new Crew(options.workers ?? 'auto', () => new URL('./resieve-worker.js', import.meta.url));
    if (options.signal?.aborted) this.onAbort();
    else options.signal?.addEventListener('abort', this.onAbort);
  }

  /** Each part must be read to its end before the next is asked for. */
  async *parts(): AsyncGenerator<Iterator<AnyRow<D, P>>> {
    const { joiner, crew, feed } = this;
    const { signal, onProgress } = this.options;
    try {
      signal?.throwIfAborted();
      const isReader = feed.open();
      // The user's own source is not read ahead until there are threads to keep busy.
      while (!isReader && crew.size === 0) {
        if (this.turnIsDue()) await nextTurn();
        signal?.throwIfAborted();
        const read = feed.next(joiner.documents);
        const documents = read && 'then' in read ? await read : read;
        if (!documents) break;
        const size = onProgress ? sizeOfTexts(documents.batch) : 0;
        const answers = crew.timed(() => joiner.answer(documents));
        const before = joiner.documents;
        if (!joiner.skips(documents, answers)) yield this.counted(joiner.rows(documents, answers));
        const count = joiner.documents - before;
        if (onProgress) this.bytes += count === documents.count ? size : sizeOfTexts(documents.batch, count);
      }
      if (isReader || crew.size > 0) yield* this.partsOfCrew();
      yield this.counted(joiner.lastRows());
      signal?.throwIfAborted();
      this.report();
    } catch (error) {
      // An abort ends the threads, whose errors would hide it.
      throw signal?.aborted ? signal.reason : error;
    } finally {
      await this.stop();
    }
  }

  stop(): Promise<unknown> {
    const { signal } = this.options;
    signal?.removeEventListener('abort', this.onAbort);
    this.conveyor?.close(signal?.reason);
    this.stopping ??= Promise.all([this.crew.close(), this.feed.close(signal?.reason)]);
    return this.stopping;
  }

  private async *partsOfCrew(): AsyncGenerator<Iterator<AnyRow<D, P>>> {
    const { joiner, crew, feed } = this;
    const { matcher } = joiner;
    const local = matchingJob(matcher, joiner.question);
    let index = joiner.documents;
    const send = async (room: Buffer): Promise<Sent<D> | undefined> => {
      // A source that never waits would keep the threads' replies out.
      await nextTurn();
      const documents = this.stopping ? undefined : await feed.gather(index, room);
      if (!documents || this.stopping) return undefined;
      index += documents.count;
      joiner.prepare(documents);
      const setup = (): unknown => {
        if (sizeOfTexts(documents.batch) > ROOM_BYTES / 8) crew.hire();
        matcher.planFrom(documents.batch, true);
        return { set: share(matcher), question: joiner.question };
      };
      const answers = crew.start(sendable(documents.batch), local, setup)();
      answers.catch(() => {});
      return { documents, answers };
    };
    this.conveyor = new Conveyor(() => crew.depth, ROOM_BYTES, send);
    for await (const { documents, answers } of this.conveyor) {
      yield this.counted(joiner.rows(documents, (await answers).value));
      this.bytes += sizeOfTexts(documents.batch);
      this.turnIsDue();
    }
  }

  private counted(rows: Iterator<AnyRow<D, P>>): Iterator<AnyRow<D, P>> {
    const { signal } = this.options;
    return {
      next: () => {
        signal?.throwIfAborted();
        const row = rows.next();
        if (!row.done) this.rows++;
        return row;
      },
    };
  }

  /** Also reports the progress, if that is due. */
  private turnIsDue(): boolean {
    const now = performance.now();
    if (now - this.lastReport >= REPORT_EVERY_MS) this.report();
    if (now - this.lastTurn <= TURN_MS) return false;
    this.lastTurn = now;
    return true;
  }

  private report(): void {
    this.lastReport = performance.now();
    const { bytes, rows } = this;
    this.options.onProgress?.({ documents: this.joiner.documents, bytes, rows, workers: this.crew.size });
  }
}
