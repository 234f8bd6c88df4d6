// Puts the user's documents into batches, reading ahead only where that cannot show or was asked for.
import { isProxy } from 'node:util/types';
import type { Text } from '../common/types.js';
import type { Closable } from '../flow/closable.js';
import { type Batch, BatchBuilder, batchOf } from '../text/batch.js';
import type { DocumentBatch } from '../text/documents.js';
import { quietText, type TextOf, textReaders } from './text-of.js';
import type { JoinOptions } from './types.js';

/** Enough work to dwarf the cost of a message, and little enough to keep threads even and memory low. */
const TARGET_BYTES = 1 << 19;
export const MAX_DOCUMENTS = 4096;

export const isFull = (bytes: number, documents: number): boolean =>
  bytes >= TARGET_BYTES || documents >= MAX_DOCUMENTS;

/** A batch that is not full leaves after this long, so that a slow source does not hold rows back. */
const LINGER_MS = 20;

/** Documents of the user's, with a copy of their texts. */
export interface Gathering<D> extends DocumentBatch<D> {
  readonly full: boolean;
  /** Errors name `index`. */
  add(document: D, index: number): void;
}

class Gathered<D> implements Gathering<D> {
  readonly documents: D[] = [];
  /** Undefined for bytes, which their source may change. */
  readonly strings: (string | null | undefined)[] = [];

  constructor(
    readonly batch: BatchBuilder,
    private readonly readers: readonly TextOf<D>[],
  ) {
    batch.clear();
  }

  get count(): number {
    return this.documents.length;
  }

  get full(): boolean {
    return isFull(this.batch.used, this.count);
  }

  add(document: D, index: number): void {
    for (const text of this.readers.map((read) => read(document, index))) this.addText(text);
    this.documents.push(document);
  }

  addText(text: Text | null): void {
    this.batch.add(text);
    this.strings.push(typeof text === 'object' && text !== null ? undefined : text);
  }

  documentAt(index: number): D {
    return this.documents[index];
  }

  textAt(position: number): Text {
    const { bytes, starts, ends } = this.batch;
    return this.strings[position] ?? bytes.subarray(starts[position], ends[position]);
  }
}

/** One document, whose text is not copied. */
class Single<D> implements DocumentBatch<D> {
  readonly count = 1;

  constructor(
    private readonly document: D,
    private readonly text: Text,
  ) {}

  /** Valid only until a set is next used. */
  get batch(): Batch {
    return batchOf(this.text);
  }

  documentAt(): D {
    return this.document;
  }

  textAt(): Text {
    return this.text;
  }
}

export abstract class Batcher<D> {
  /** How many documents of an array to read at once. It grows, so that an early `break` wastes little. */
  protected stride = 1;
  /** A read that outlasted its batch, or the error that came after one. */
  private reading: ReturnType<Closable<D>['next']> | undefined;

  static isPlainArray<D>(documents: unknown): documents is readonly D[] {
    return (
      Array.isArray(documents) &&
      !isProxy(documents) &&
      documents[Symbol.iterator] === Array.prototype[Symbol.iterator]
    );
  }

  abstract single(document: D, index: number): DocumentBatch<D>;
  /** Some from `start` on. The batch tells whether each is still as it was read. */
  abstract fromArray(documents: readonly D[], start: number): DocumentBatch<D>;
  protected abstract gathering(room: Buffer): Gathering<D>;

  /** Reads ahead into `room`. An error comes after the batch of the documents before it. Undefined at the end. */
  async gather(source: Closable<D>, start: number, room: Buffer): Promise<DocumentBatch<D> | undefined> {
    const gathered = this.gathering(room);
    let linger: NodeJS.Timeout | undefined;
    let wake = (_: undefined): void => {};
    try {
      while (!gathered.full) {
        this.reading ??= source.next();
        const { reading } = this;
        const read = !('then' in reading)
          ? reading
          : await new Promise<IteratorResult<D> | undefined>((resolve, reject) => {
              wake = resolve;
              reading.then(resolve, reject);
            });
        if (!read || read.done) break;
        this.reading = undefined;
        gathered.add(read.value, start + gathered.count);
        linger ??= setInterval(() => wake(undefined), LINGER_MS);
      }
    } catch (error) {
      if (gathered.count === 0) throw error;
      this.reading = Promise.reject(error);
      this.reading.catch(() => {});
    } finally {
      clearInterval(linger);
    }
    return gathered.count > 0 ? gathered : undefined;
  }
}

/** For a set without rules. */
export class TextBatcher<D> extends Batcher<D> {
  private readonly builder = new BatchBuilder();
  private readonly readers: readonly TextOf<D>[];

  constructor(private readonly option: JoinOptions<D>['text']) {
    super();
    this.readers = textReaders(option);
  }

  single(document: D, index: number): DocumentBatch<D> {
    const text = this.readers.length === 1 ? this.readers[0](document, index) : undefined;
    if (text !== undefined && text !== null) return new Single(document, text);
    const gathered = new Gathered(this.builder, this.readers);
    for (const own of text === null ? [null] : this.readers.map((read) => read(document, index)))
      gathered.addText(own);
    gathered.documents.push(document);
    return gathered;
  }

  /** Strings cannot change, so a later document holds if the array still has it, with the same string. */
  fromArray(documents: readonly D[], start: number): DocumentBatch<D> {
    const gathered = new Gathered(this.builder, this.readers);
    const end = Math.min(documents.length, start + this.stride);
    for (let index = start; index < end && !gathered.full; index++) {
      const text = quietText(documents[index], this.option);
      if (text === undefined || (text?.length ?? 0) > TARGET_BYTES) break;
      gathered.addText(text);
      gathered.documents.push(documents[index]);
    }
    if (gathered.count === 0) return this.single(documents[start], start);
    this.stride = Math.min(MAX_DOCUMENTS, 4 * this.stride);
    const holds = (i: number): boolean => {
      const document = documents[start + i];
      const same =
        start + i < documents.length &&
        document === gathered.documents[i] &&
        quietText(document, this.option) === gathered.strings[i];
      if (!same) this.stride = 1;
      return same;
    };
    return Object.assign(gathered, { holds });
  }

  protected gathering(room: Buffer): Gathering<D> {
    return new Gathered(new BatchBuilder(room), this.readers);
  }
}
