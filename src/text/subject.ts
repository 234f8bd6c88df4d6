// One document, in the forms that the probes and the engines read.
import { unitsToBytes } from './offsets.js';

const EMPTY: Buffer = Buffer.alloc(0);

/** It moves from document to document, so that one costs nothing until an engine asks for it. */
export class Subject {
  /** The document is `buffer[start .. end)`. */
  buffer = EMPTY;
  start = 0;
  end = 0;
  private own: Buffer | undefined;
  private decoded: string | undefined;
  private fromUnits: ((offset: number) => number) | undefined;

  moveTo(buffer: Buffer, start: number, end: number): this {
    this.buffer = buffer;
    this.start = start;
    this.end = end;
    this.own = undefined;
    this.decoded = undefined;
    this.fromUnits = undefined;
    return this;
  }

  /** Lets go of the caller's memory. */
  release(): void {
    if (this.buffer === EMPTY) return;
    // RegExp keeps the last string that it has matched, as `RegExp.input`.
    if (this.decoded !== undefined) /^/.test('');
    this.moveTo(EMPTY, 0, 0);
  }

  get length(): number {
    return this.end - this.start;
  }

  get bytes(): Buffer {
    this.own ??=
      this.length === this.buffer.length ? this.buffer : this.buffer.subarray(this.start, this.end);
    return this.own;
  }

  /** The same characters as `bytes`, for RegExp. */
  get string(): string {
    this.decoded ??= this.buffer.toString('utf8', this.start, this.end);
    return this.decoded;
  }

  /** The offset in `bytes` for one in `string`. The middle of a surrogate pair goes to its start. */
  byteOfUnit(offset: number): number {
    this.fromUnits ??= unitsToBytes(this.bytes, this.string);
    return this.fromUnits(offset);
  }

  /** The first offset in `string` that is not before `offset` in `bytes`. */
  unitOfByte(offset: number): number {
    let [low, high] = [0, this.string.length];
    if (high === this.length) return offset;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.byteOfUnit(middle) < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
