// The bytes of rows, as they are written.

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

export class RowBuffer {
  length = 0;
  private bytes: Buffer;

  /** It fills `room`, and takes memory of its own only for a row that does not fit. */
  constructor(private readonly room: Buffer) {
    this.bytes = room;
  }

  get isFull(): boolean {
    return this.length > this.room.length >> 1;
  }

  /** Valid until more is written. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.length);
    this.bytes = this.room;
    this.length = 0;
    return taken;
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
