import type { Text } from '../common/types.js';
import type { Outcome } from './outcome.js';
import type { Request } from './protocol.js';

/** Enough work to dwarf the cost of a message, and little enough to keep threads even and memory low. */
const TARGET_BYTES = 1 << 19;
const MAX_DOCUMENTS = 1024;

/** The size of the buffers that are used again. A text of UTF-16 may take three bytes a unit. */
const BUFFER_BYTES = 4 * TARGET_BYTES;

/** Documents on their way through a worker. Only the bytes of their texts leave this thread. */
export class Batch<D> {
  readonly documents: D[] = [];
  readonly sizes: number[] = [];
  /** By document. Until the batch is `complete`, it has only those that were found on this thread. */
  readonly outcomes: (Outcome | undefined)[] = [];
  complete = false;

  private readonly lengths: number[] = [];
  private readonly strings: boolean[] = [];
  private bytes: Buffer;
  private used = 0;

  /** `buffer` is free for another batch once this one is complete. */
  constructor(readonly buffer = new SharedArrayBuffer(BUFFER_BYTES)) {
    this.bytes = Buffer.from(buffer);
  }

  get full(): boolean {
    return this.used >= TARGET_BYTES || this.documents.length >= MAX_DOCUMENTS;
  }

  add(document: D, text: Text): void {
    const string = typeof text === 'string';
    if (this.used + text.length * (string ? 3 : 1) > this.bytes.length)
      this.makeRoom(Buffer.byteLength(text));
    if (!string) this.bytes.set(text, this.used);
    const length = string ? this.bytes.write(text, this.used) : text.length;
    this.used += length;
    this.lengths.push(length);
    this.strings.push(string);
    this.addAnswered(document, length, undefined);
  }

  addAnswered(document: D, size: number, outcome: Outcome | undefined): void {
    this.documents.push(document);
    this.sizes.push(size);
    this.outcomes.push(outcome);
  }

  request(): Request {
    return { buffer: this.bytes.buffer, lengths: this.lengths, strings: this.strings };
  }

  /** Takes the worker's outcomes, which are in the order of the request. */
  fill(outcomes: readonly Outcome[]): void {
    let next = 0;
    for (let i = 0; i < this.outcomes.length; i++) this.outcomes[i] ??= outcomes[next++];
    this.complete = true;
  }

  private makeRoom(length: number): void {
    if (this.used + length <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(this.used + length);
    this.bytes.copy(larger, 0, 0, this.used);
    this.bytes = larger;
  }
}
