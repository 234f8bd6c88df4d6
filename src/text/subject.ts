import { isUint8Array } from 'node:util/types';
import { LIMITS } from '../common/limits.js';
import type { Text } from '../common/types.js';
import { bytesToUnits, unitsToBytes } from './offsets.js';

/** Strings that surely fit are encoded here, which spares them an allocation and a pass. */
const scratch = Buffer.allocUnsafeSlow(1 << 22);

export function isText(value: unknown): value is Text {
  return typeof value === 'string' || isUint8Array(value);
}

export function describeType(value: unknown): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}

function encode(text: Text): Buffer {
  if (typeof text === 'string') {
    return 3 * text.length <= scratch.length ? scratch.subarray(0, scratch.write(text)) : Buffer.from(text);
  }
  if (!isText(text))
    throw new TypeError(`a text must be a string or a Uint8Array, not ${describeType(text)}`);
  return Buffer.isBuffer(text) ? text : Buffer.from(text.buffer, text.byteOffset, text.length);
}

/** One text in the forms that the engines read. It is valid only until the next one is made. */
export class Subject {
  readonly bytes: Buffer;
  private decoded: string | undefined;
  private fromBytes: ((offset: number) => number) | undefined;
  private fromUnits: ((offset: number) => number) | undefined;

  constructor(private readonly text: Text) {
    this.bytes = encode(text);
    if (this.bytes.length > LIMITS.documentBytes) {
      throw new RangeError(
        `a text of ${this.bytes.length} bytes is over the limit of ${LIMITS.documentBytes}`,
      );
    }
  }

  /** The same characters as `bytes`, for RegExp. */
  get string(): string {
    this.decoded ??= typeof this.text === 'string' ? this.text.toWellFormed() : this.bytes.toString();
    return this.decoded;
  }

  /** The offset in the user's text for one in `bytes`. */
  offsetOfByte(offset: number): number {
    if (this.text.length === this.bytes.length) return offset;
    this.fromBytes ??= bytesToUnits(this.bytes);
    return this.fromBytes(offset);
  }

  /** The offset in the user's text for one in `string`. */
  offsetOfUnit(offset: number): number {
    if (typeof this.text === 'string') return offset;
    this.fromUnits ??= unitsToBytes(this.bytes, this.string);
    return this.fromUnits(offset);
  }

  /** Takes offsets in the user's text. */
  slice(start: number, end: number): string {
    return typeof this.text === 'string'
      ? this.text.slice(start, end)
      : this.bytes.toString('utf8', start, end);
  }
}
