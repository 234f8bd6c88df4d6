// The batches of an async join, from whatever kind of source it has.

import { warnOnce } from '../common/options.js';
import { Closable, type Items } from '../flow/closable.js';
import { batchSources, type DocumentBatch } from '../text/documents.js';
import { Batcher } from './batching.js';
import { RecordBatcher } from './record-batching.js';

type Next<D> = DocumentBatch<D> | undefined;

/** The fields that hold the texts of `documents`, if it is a reader that says so. */
export function fieldsOf(documents: object): readonly string[] | undefined {
  return batchSources.get(documents)?.fields;
}

export function warnOfChunks(documents: object): void {
  if (Reflect.get(documents, 'readableObjectMode') === false)
    warnOnce(
      "joinAsync takes each chunk of a stream of bytes for a document: for its lines or records, give it readDocuments(stream) from 'resieve/io'",
    );
}

export class Feed<D> {
  private source: Closable<D> | undefined;
  private records: Closable<DocumentBatch<D>> | undefined;
  private room: Buffer = Buffer.alloc(0);

  /** With `asRead`, the join wants the texts that a reader would give it in batches. */
  constructor(
    private readonly documents: Items<D>,
    private readonly batcher: Batcher<D>,
    private readonly asRead: boolean,
  ) {}

  /** Returns whether the source gives whole batches, which only `gather` takes. */
  open(): boolean {
    const ruleColumns = this.batcher instanceof RecordBatcher ? this.batcher.columns : undefined;
    const batches = this.asRead
      ? batchSources.get(this.documents)?.batches(() => this.room, ruleColumns)
      : undefined;
    this.records = batches && new Closable(batches as AsyncIterable<DocumentBatch<D>>);
    return this.records !== undefined;
  }

  /** The batch that starts at document `index`. It reads no further ahead than can show. */
  next(index: number): Next<D> | Promise<Next<D>> {
    const { documents, batcher } = this;
    if (Batcher.isPlainArray<D>(documents))
      return index < documents.length ? batcher.fromArray(documents, index) : undefined;
    this.source ??= new Closable(documents);
    const read = this.source.next();
    const single = ({ done, value }: IteratorResult<D>): Next<D> =>
      done ? undefined : batcher.single(value, index);
    return 'then' in read ? read.then(single) : single(read);
  }

  /** The same, but reads ahead to fill `room`. */
  async gather(index: number, room: Buffer): Promise<Next<D>> {
    const { documents } = this;
    this.room = room;
    if (this.records) return (await this.records.next()).value;
    this.source ??= new Closable(Batcher.isPlainArray<D>(documents) ? documents.slice(index) : documents);
    return this.batcher.gather(this.source, index, room);
  }

  close(reason: unknown): Promise<void> {
    if (!(this.records ?? this.source)?.ended) batchSources.get(this.documents)?.interrupt();
    if (this.records) return this.records.close(reason);
    this.source ??= new Closable(this.documents);
    return this.source.close(reason);
  }
}
