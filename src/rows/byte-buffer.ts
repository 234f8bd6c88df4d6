// The bytes of the command's results, as they are written.
import { copyBytes } from '../text/copy.js';

/** For each byte, what stands for it in a JSON string, if it cannot stand for itself. */
const ESCAPED = Array.from({ length: 256 }, (_, byte) =>
  byte < 0x20 || byte === 0x22 || byte === 0x5c
    ? Buffer.from(JSON.stringify(String.fromCharCode(byte)).slice(1, -1))
    : undefined,
);
const IS_ESCAPED = Uint8Array.from(ESCAPED, (spelling) => Number(spelling !== undefined));

const QUOTE = 0x22;

/** Up to this length, a loop copies quicker than a call. */
const SHORT = 16;
/** A call for a part of a buffer must make a view of it first. */
const SHORT_RANGE = 64;

/** Rows are handed on once they have this many bytes. */
export const PART_BYTES = 1 << 21;

export class ByteBuffer {
  length = 0;
  /** It takes other memory only for a row that does not fit. */
  private readonly usual = Buffer.allocUnsafeSlow(2 * PART_BYTES);
  private bytes: Buffer = this.usual;

  get isFull(): boolean {
    return this.length > PART_BYTES;
  }

  /**
   * Empties it into `room`, which has twice PART_BYTES. Writing there directly would be slow, since it is shared.
   * Without one, the result is valid until more is added.
   */
  take(room?: Buffer): Buffer {
    const { bytes, length } = this;
    this.bytes = this.usual;
    this.length = 0;
    return room && bytes === this.usual
      ? room.subarray(0, copyBytes(bytes.subarray(0, length), room))
      : bytes.subarray(0, length);
  }

  addText(text: string): void {
    if (this.length + 3 * text.length > this.bytes.length) this.reserve(Buffer.byteLength(text));
    this.length += this.bytes.write(text, this.length);
  }

  addBytes(source: Uint8Array): void {
    this.reserve(source.length);
    const { bytes, length } = this;
    if (source.length > SHORT) bytes.set(source, length);
    else for (let i = 0; i < source.length; i++) bytes[length + i] = source[i];
    this.length += source.length;
  }

  addRange(source: Buffer, start: number, end: number): void {
    this.reserve(end - start);
    const { bytes } = this;
    if (end - start > SHORT_RANGE) copyBytes(source.subarray(start, end), bytes, this.length);
    else for (let from = start, to = this.length; from < end; ) bytes[to++] = source[from++];
    this.length += end - start;
  }

  /** Adds once more what was written from `start` to `end`. */
  repeat(start: number, end: number): void {
    this.reserve(end - start);
    this.bytes.copyWithin(this.length, start, end);
    this.length += end - start;
  }

  /** For a whole number that is not negative. */
  addNumber(value: number): void {
    if (value > 0x7fffffff) return void this.addText(String(value));
    let digits = 1;
    for (let limit = 10; limit <= value; limit *= 10) digits++;
    this.reserve(digits);
    const { bytes, length } = this;
    for (let at = length + digits - 1, rest = value | 0; at >= length; at--, rest = (rest / 10) | 0)
      bytes[at] = 0x30 + (rest % 10);
    this.length += digits;
  }

  /** What `JSON.stringify` gives for the text of some well-formed UTF-8. */
  addJsonString(source: Buffer, start: number, end: number): void {
    this.reserve(6 * (end - start) + 2);
    const { bytes } = this;
    let at = this.length;
    bytes[at++] = QUOTE;
    for (let i = start; i < end; i++) {
      const byte = source[i];
      if (IS_ESCAPED[byte] === 0) bytes[at++] = byte;
      else {
        const spelling = ESCAPED[byte] as Buffer;
        for (let k = 0; k < spelling.length; k++) bytes[at++] = spelling[k];
      }
    }
    bytes[at++] = QUOTE;
    this.length = at;
  }

  private reserve(count: number): void {
    if (this.length + count > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes.subarray(0, this.length)], this.length + count + this.length);
  }
}
