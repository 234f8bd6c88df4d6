// The bytes of the command's results, as they are written.
import type { Batch } from '../text/batch.js';
import { copyBytes } from '../text/copy.js';
import { Escaper, MAX_STRETCH } from './escaper.js';

const QUOTE = 0x22;

/** Up to this length, a loop copies quicker than a call. */
const SHORT = 16;
/** A call for a part of a buffer must make a view of it first. */
const SHORT_RANGE = 64;
/** A loop over words is quicker up to this length. */
const SHORT_WORDS = 160;

/** That loop may read and write so far past an end. */
const OVERRUN = 8;

/** Rows are handed on once they have this many bytes. */
export const PART_BYTES = 1 << 21;

const POWERS = Int32Array.from({ length: 10 }, (_, n) => 10 ** n);

/** The two digits of each number below 100. */
const DIGITS = Uint16Array.from({ length: 100 }, (_, n) => 0x3030 + Math.floor(n / 10) + ((n % 10) << 8));

const viewOf = ({ buffer, byteOffset, length }: Buffer): DataView => new DataView(buffer, byteOffset, length);

export class ByteBuffer {
  length = 0;
  /** It takes other memory only for a row that does not fit. */
  private usual: Buffer = Buffer.allocUnsafeSlow(2 * PART_BYTES);
  private bytes: Buffer = this.usual;
  private view = viewOf(this.usual);
  /** From the first JSON string on, the usual memory is this one's. Null if it is not to be had. */
  private escaper: Escaper | null | undefined;

  get isFull(): boolean {
    return this.length > PART_BYTES;
  }

  /**
   * Empties it into `room`, which has twice PART_BYTES. Writing there directly would be slow, since it is shared.
   * Without one, the result is valid until more is added.
   */
  take(room?: Buffer): Buffer {
    const { bytes, length } = this;
    if (bytes !== this.usual) this.moveTo(this.usual);
    this.length = 0;
    return room && bytes === this.usual
      ? room.subarray(0, copyBytes(bytes.subarray(0, length), room))
      : bytes.subarray(0, length);
  }

  addText(text: string): void {
    if (this.length + 3 * text.length + OVERRUN > this.bytes.length) this.reserve(Buffer.byteLength(text));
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

  /** Adds what was written from `start` to `end` of `source`, which may be this one. */
  repeat(source: ByteBuffer, start: number, end: number): void {
    this.reserve(end - start);
    const { view, length } = this;
    const from = source.view;
    if (end - start > SHORT_WORDS) this.bytes.set(source.bytes.subarray(start, end), length);
    else
      for (let at = start, to = length; at < end; at += 8, to += 8) {
        view.setInt32(to, from.getInt32(at, true), true);
        view.setInt32(to + 4, from.getInt32(at + 4, true), true);
      }
    this.length += end - start;
  }

  /** For a whole number that is not negative. */
  addNumber(value: number): void {
    if (value > 0x7fffffff) return void this.addText(String(value));
    let rest = value | 0;
    let digits = 1;
    while (digits < POWERS.length && POWERS[digits] <= rest) digits++;
    this.reserve(digits);
    const { view, length } = this;
    for (let at = length + digits - 2; at >= length; at -= 2) {
      const higher = (rest / 100) | 0;
      view.setUint16(at, DIGITS[rest - 100 * higher], true);
      rest = higher;
    }
    if (digits & 1) view.setUint8(length, 0x30 + rest);
    this.length = length + digits;
  }

  /** What `JSON.stringify` gives for a text of the batch, which is well-formed UTF-8. */
  addJsonString(batch: Batch, index: number): void {
    const end = batch.ends[index];
    if (this.escaper === undefined) this.startEscaper();
    this.addByte(QUOTE);
    for (let from = batch.starts[index]; from < end; from += MAX_STRETCH) {
      const to = Math.min(end, from + MAX_STRETCH);
      if (this.bytes === this.usual && this.escaper?.hasRoom(to - from, this.length))
        this.length = this.escaper.write(batch, from, to, this.length);
      else this.addEscapedPlainly(batch.bytes.toString('latin1', from, to));
    }
    this.addByte(QUOTE);
  }

  private addEscapedPlainly(latin1: string): void {
    this.addBytes(Buffer.from(JSON.stringify(latin1).slice(1, -1), 'latin1'));
  }

  private addByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  private startEscaper(): void {
    this.escaper = Escaper.create(this.usual.length) ?? null;
    if (!this.escaper) return;
    const { rows } = this.escaper;
    if (this.bytes === this.usual) {
      this.usual.copy(rows, 0, 0, this.length);
      this.moveTo(rows);
    }
    this.usual = rows;
  }

  private reserve(count: number): void {
    if (this.length + count + OVERRUN > this.bytes.length)
      this.moveTo(Buffer.concat([this.bytes.subarray(0, this.length)], 2 * this.length + count + OVERRUN));
  }

  private moveTo(bytes: Buffer): void {
    this.bytes = bytes;
    this.view = viewOf(bytes);
  }
}
