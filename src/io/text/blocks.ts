// Cuts a file's bytes into blocks that can be decoded apart: whole lines, or stretches of a long one.
import { LIMITS } from '../../common/limits.js';
import { NEWLINE, RETURN } from '../bytes/newlines.js';
import { Backlog, CHUNK_BYTES, type Chunks } from '../bytes/streams.js';
import { Fault, TOO_LONG } from '../input-error.js';
import { type Codec, UTF_8 } from './codecs.js';

/** In no encoding is a lower code part of another character. */
const LOWEST_TRAIL = 0x30;

/** A longer line is cut, so that a file of one line is streamed too. */
const LONG_LINE_BYTES = 1 << 19;

/** Finds ASCII characters in bytes that start with a whole character. */
class Codes {
  private readonly width: number;
  /** Which of a character's bytes holds its code. */
  private readonly low: number;

  constructor({ width, name }: Codec) {
    this.width = width;
    this.low = Number(name === 'utf-16be');
  }

  /** Where the first newline from `from` on ends, or with `last` the last one. 0 if there is none. */
  afterNewline(bytes: Buffer, from: number, last: boolean): number {
    const { width, low } = this;
    const rest = bytes.subarray(from - (from % width));
    for (let at = last ? rest.lastIndexOf(NEWLINE) : rest.indexOf(NEWLINE); at >= 0; ) {
      if (at % width === low && this.at(rest, at - low) === NEWLINE)
        return bytes.length - rest.length + at - low + width;
      at = !last ? rest.indexOf(NEWLINE, at + 1) : at > 0 ? rest.lastIndexOf(NEWLINE, at - 1) : -1;
    }
    return 0;
  }

  /** True only if `bytes` are whole lines, none of them long. */
  areShortLines(bytes: Buffer): boolean {
    const step = LONG_LINE_BYTES / 2;
    for (let at = 0; at < bytes.length; at += step)
      if (this.afterNewline(bytes.subarray(at, at + step), 0, false) === 0) return false;
    return this.afterNewline(bytes, 0, true) === bytes.length;
  }

  /** The first place from `from` on that parts no character and follows no CR, or 0. */
  firstGap(line: Buffer, from: number): number {
    const { width } = this;
    for (let at = from - (from % width); at + width <= line.length; at += width) {
      const before = this.at(line, at - width);
      if (before !== RETURN && (before < LOWEST_TRAIL || this.at(line, at) === RETURN)) return at;
    }
    return 0;
  }

  private at(bytes: Buffer, at: number): number {
    return this.width === 1 || bytes[at + 1 - this.low] === 0 ? bytes[at + this.low] : Infinity;
  }
}

/** Where a long line is cut does not depend on the chunks, so neither does a guess at its encoding. */
export async function* blocksOf(chunks: Chunks, codec: Codec = UTF_8): Chunks {
  const codes = new Codes(codec);
  const backlog = new Backlog();
  for await (const given of chunks) {
    if (backlog.length === 0 && given.length <= CHUNK_BYTES && codes.areShortLines(given)) {
      if (given.length > 0) yield given;
      continue;
    }
    for (let start = 0; start < given.length; start += LONG_LINE_BYTES) {
      const held = backlog.length;
      backlog.add(given.subarray(start, start + LONG_LINE_BYTES));
      const { bytes } = backlog;
      const line = bytes.subarray(0, codes.afterNewline(bytes, held, false) || bytes.length);
      if (line.length > LIMITS.recordLength) throw new Fault(TOO_LONG);
      const gap = codes.firstGap(line, Math.max(LONG_LINE_BYTES, held));
      const end = codes.afterNewline(bytes, held, true);
      if (gap > 0) yield bytes.subarray(0, gap);
      if (end > gap) yield bytes.subarray(gap, end);
      backlog.drop(Math.max(gap, end));
    }
  }
  if (backlog.length > 0) yield backlog.bytes;
}
