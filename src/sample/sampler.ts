// Keeps a bounded copy of some of the text that it is shown.
import type { Batch } from '../text/batch.js';

/** The most tells the literals that cost time, once in 100,000 bytes or more, from the rest. Few patterns need less. */
const MAX_BYTES = 1 << 19;
const MIN_BYTES = 1 << 16;
const BYTES_PER_PATTERN = 64;

/** A long document gives pieces from all over it, and only a part of itself, to leave room for others. */
const PIECE_BYTES = 1024;
const MIN_SHARE_BYTES = 16 * PIECE_BYTES;
const SHARE = 1 / 8;

const GOLDEN_RATIO = 1.618034;

export interface Sample {
  readonly bytes: Uint8Array;
  /** The mean length of the texts that it is from, and that of the text in which a byte lies. */
  readonly meanBytes: number;
  readonly bytesAroundHit: number;
}

export const NO_SAMPLE: Sample = { bytes: new Uint8Array(0), meanBytes: Infinity, bytesAroundHit: Infinity };

export class Sampler {
  private readonly buffer: Buffer;
  private length = 0;
  /** The texts that it has taken from, their whole length, and the squares of their lengths. */
  private readonly seen = { texts: 0, bytes: 0, squares: 0 };

  constructor(patterns: number) {
    this.buffer = Buffer.allocUnsafe(Math.min(MAX_BYTES, MIN_BYTES + BYTES_PER_PATTERN * patterns));
  }

  get full(): boolean {
    return this.length === this.buffer.length;
  }

  get sample(): Sample {
    const { texts, bytes, squares } = this.seen;
    return {
      bytes: this.buffer.subarray(0, this.length),
      meanBytes: texts > 0 ? bytes / texts : Infinity,
      bytesAroundHit: bytes > 0 ? squares / bytes : Infinity,
    };
  }

  /** Where the batch has more than is wanted, its documents are taken evenly, but at no fixed step, which their kinds might share. */
  add({ bytes, starts, ends, count }: Batch): void {
    const spread = count > 1 ? (ends[count - 1] - starts[0]) / this.buffer.length : 0;
    const every = Math.max(1, Math.min(count >> 6, Math.floor(spread)));
    for (let step = 0; step * every < count && !this.full; step++) {
      const i = Math.min(count - 1, Math.floor((step + ((step * GOLDEN_RATIO) % 1)) * every));
      this.addText(bytes, starts[i], ends[i]);
    }
  }

  private addText(bytes: Buffer, start: number, end: number): void {
    this.seen.texts++;
    this.seen.bytes += end - start;
    this.seen.squares += (end - start) ** 2;
    const share = Math.min(Math.max(MIN_SHARE_BYTES, (end - start) * SHARE), this.buffer.length);
    const spacing = Math.max(PIECE_BYTES, Math.floor((PIECE_BYTES * (end - start)) / share));
    for (let at = start; at < end && !this.full; at += spacing) {
      this.length += bytes.copy(this.buffer, this.length, at, Math.min(end, at + PIECE_BYTES));
    }
    if (!this.full) this.buffer[this.length++] = 0x0a;
  }
}
