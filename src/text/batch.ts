// A batch: many texts in one buffer, which the engine reads in one scan.

import { isInt32Array, isUint8Array } from 'node:util/types';
import { LIMITS } from '../common/limits.js';
import { describeType } from '../common/options.js';
import type { Text } from '../common/types.js';
import { copyBytes } from './copy.js';

/**
 * Text i is `bytes[starts[i] .. ends[i])`. The texts ascend and do not overlap, and any bytes may lie between
 * them. A null text has its start just after its end.
 */
export interface Batch {
  bytes: Buffer;
  starts: Int32Array;
  ends: Int32Array;
  count: number;
}

export function isText(value: unknown): value is Text {
  return typeof value === 'string' || value instanceof Uint8Array || isUint8Array(value);
}

/** The global is a getter, which would be called for each text. */
const OWN_BUFFER = Buffer;

export function asBuffer(bytes: Uint8Array): Buffer {
  return bytes instanceof OWN_BUFFER ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The bytes of all its texts. */
export function sizeOf({ starts, ends, count }: Batch): number {
  let size = 0;
  for (let i = 0; i < count; i++) size += Math.max(0, ends[i] - starts[i]);
  return size;
}

/** The index after the first text from `first` on that ends so many bytes past its start, or else the batch's count. */
export function partEnd({ starts, ends, count }: Batch, first: number, bytes: number): number {
  let [low, high] = [first + 1, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ends[middle - 1] - starts[first] < bytes) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The kernel adds small numbers to positions, in 32 bits. */
const MAX_POSITION = 2 ** 31 - 2 ** 20;

/** A batch in which the texts from `first` up to `end` are the same, and lie below that. */
export function withinReach(batch: Batch, first: number, end: number): Batch {
  const { bytes, starts, ends, count } = batch;
  if (ends[end - 1] <= MAX_POSITION) return batch;
  const origin = Math.min(starts[first], ends[first]);
  const [movedStarts, movedEnds] = [starts, ends].map((bounds) => {
    const moved = new Int32Array(count);
    for (let i = first; i < end; i++) moved[i] = bounds[i] - origin;
    return moved;
  });
  return { bytes: bytes.subarray(origin), starts: movedStarts, ends: movedEnds, count };
}

function requireWithinLimit(length: number): void {
  if (length > LIMITS.documentBytes)
    throw new RangeError(`a text of ${length} bytes is over the limit of ${LIMITS.documentBytes}`);
}

/** Strings that surely fit are encoded here, which spares them an allocation and a pass. */
const scratch = Buffer.allocUnsafeSlow(1 << 22);
const single: Batch = { bytes: scratch, starts: new Int32Array(1), ends: new Int32Array(1), count: 1 };

function bytesOf(text: Text): Buffer {
  if (!isText(text))
    throw new TypeError(`a text must be a string or a Uint8Array, not ${describeType(text)}`);
  return typeof text === 'string' ? Buffer.from(text) : asBuffer(text);
}

/** One text as a batch, which is valid only until the next call. */
export function batchOf(text: Text): Batch {
  if (typeof text === 'string' && 3 * text.length < scratch.length) {
    single.bytes = scratch;
    single.ends[0] = scratch.write(text);
    // A search for the line's end stops here.
    scratch[single.ends[0]] = 0x0a;
    return single;
  }
  const bytes = text instanceof OWN_BUFFER ? text : bytesOf(text);
  requireWithinLimit(bytes.length);
  // A large text must not stay alive through `single`.
  if (bytes.length > scratch.length) return { ...single, bytes, ends: Int32Array.of(bytes.length) };
  single.bytes = bytes;
  single.ends[0] = bytes.length;
  return single;
}

/** Texts end to end, as Arrow holds them. */
export function arrowBatch(bytes: Uint8Array, offsets: Int32Array): Batch {
  if (!isUint8Array(bytes)) throw new TypeError(`bytes must be a Uint8Array, not ${describeType(bytes)}`);
  if (!isInt32Array(offsets))
    throw new TypeError(`offsets must be an Int32Array, not ${describeType(offsets)}`);
  const count = offsets.length - 1;
  if (count < 0) throw new RangeError('offsets must hold one number more than there are texts');
  if (offsets[0] < 0) throw new RangeError(`offsets[0] is ${offsets[0]}, which is negative`);
  for (let i = 1; i <= count; i++) {
    if (offsets[i] < offsets[i - 1])
      throw new RangeError(
        `offsets[${i}] is ${offsets[i]}, which is less than the ${offsets[i - 1]} before it`,
      );
    requireWithinLimit(offsets[i] - offsets[i - 1]);
  }
  if (offsets[count] > bytes.length)
    throw new RangeError(`offsets[${count}] is ${offsets[count]}, which is past the ${bytes.length} bytes`);
  return {
    bytes: asBuffer(bytes).subarray(0, offsets[count]),
    starts: offsets,
    ends: offsets.subarray(1),
    count,
  };
}

/** Gathers texts into a batch. It keeps its memory from one batch to the next. */
export class BatchBuilder implements Batch {
  starts = new Int32Array(16);
  ends = new Int32Array(16);
  count = 0;
  used = 0;

  constructor(public bytes: Buffer = Buffer.alloc(0)) {}

  clear(): void {
    this.count = 0;
    this.used = 0;
  }

  add(text: Text | null): void {
    const start = this.used;
    if (typeof text === 'string') {
      if (start + 3 * text.length > this.bytes.length) this.reserve(Buffer.byteLength(text));
      this.used += this.bytes.write(text, start);
    } else if (text) {
      this.reserve(text.length);
      this.bytes.set(text, start);
      this.used += text.length;
    }
    this.addBounds(text === null ? start + 1 : start, this.used);
  }

  /** Copies in the bytes of the texts that `addBounds` gives. */
  setBytes(bytes: Buffer): void {
    this.used = 0;
    this.reserve(bytes.length);
    this.used = copyBytes(bytes, this.bytes);
  }

  /** Adds a text that lies in `bytes` already. */
  addBounds(start: number, end: number): void {
    if (this.count === this.ends.length) {
      [this.starts, this.ends] = [this.starts, this.ends].map((bounds) => {
        const larger = new Int32Array(2 * bounds.length);
        larger.set(bounds);
        return larger;
      });
    }
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
  }

  /** Makes room for so many more bytes. */
  reserve(length: number): void {
    if (this.used + length <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(2 * this.used, this.used + length, 1 << 10));
    this.bytes.copy(larger, 0, 0, this.used);
    this.bytes = larger;
  }
}
