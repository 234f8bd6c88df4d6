/** Enough to tell the literals that cost time, once in 100,000 bytes or more, from the rest. */
const SAMPLE_BYTES = 1 << 19;

/** A long document gives pieces from all over it, and only a part of itself, to leave room for others. */
const PIECE_BYTES = 1024;
const MIN_SHARE_BYTES = 16 * PIECE_BYTES;
const SHARE = 1 / 8;

/** Keeps a bounded copy of some of the text that it is shown. */
export class Sampler {
  private readonly buffer = Buffer.allocUnsafe(SAMPLE_BYTES);
  private length = 0;

  get full(): boolean {
    return this.length === SAMPLE_BYTES;
  }

  get sample(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  add(document: Buffer): void {
    const share = Math.min(Math.max(MIN_SHARE_BYTES, document.length * SHARE), SAMPLE_BYTES);
    const spacing = Math.max(PIECE_BYTES, Math.floor((PIECE_BYTES * document.length) / share));
    for (let start = 0; start < document.length && !this.full; start += spacing) {
      this.length += document.copy(this.buffer, this.length, start, start + PIECE_BYTES);
    }
    if (!this.full) this.buffer[this.length++] = 0x0a;
  }
}
