// The one place where bytes become text: unpacked, in UTF-8, without a byte-order mark, and with "\n" for every line end.
import { isUtf8 } from 'node:buffer';
import { LIMITS } from '../../common/limits.js';
import { nameOf, type Source, type Warn } from '../input.js';
import { Fault, InputError, NotText } from '../input-error.js';
import {
  checkingDecoder,
  declaredEncoding,
  encodingNamed,
  GuessingDecoder,
  type LineDecoder,
  markedEncoding,
  transcode,
} from './encoding.js';
import { countNewlines, lineEnds, NEWLINE } from './newlines.js';
import { Backlog, type Chunks, peek } from './streams.js';
import { readBytes, TELLING_BYTES, whyNotText } from './unpack.js';

/** Whole lines of a file, valid until the next are asked for. Each ends in "\n", but perhaps the file's last. */
export interface Lines {
  readonly bytes: Buffer;
  /** The number of the line on which the file goes on after them. */
  readonly nextLine: number;
  /** What they were transcoded from, if anything. */
  readonly encoding: string | undefined;
}

export interface TextOptions {
  readonly encoding: string | undefined;
  readonly warn: Warn;
  /** 'strict' refuses what is not plainly text in one encoding. 'exact' keeps marks, line ends and bad bytes. */
  readonly mode: 'lenient' | 'strict' | 'exact';
}

export const TOO_LONG = `a record is longer than the limit of ${LIMITS.recordLength} bytes`;

export const RETURN = 0x0d;

export function markLength(bytes: Buffer): number {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
}

/** Four bytes tell UTF-16, and a line or TELLING_BYTES the rest. A slow pipe's short first line must not wait. */
function tellsEncoding(head: Buffer): boolean {
  if (head.length >= TELLING_BYTES) return true;
  return (
    head.includes(NEWLINE) && (head.length >= 4 || (head.length > 1 && !head.includes(0) && head[0] < 0xfe))
  );
}

/** Nothing that it yields depends on how the bytes were chunked, but for where one yield ends and the next begins. */
export async function* readText(
  source: Source,
  { encoding: label, warn, mode }: TextOptions,
): AsyncGenerator<Lines> {
  const named = label === undefined ? undefined : encodingNamed(label);
  let line = 1;
  const raw = readBytes(source);
  try {
    const [head, chunks] = await peek(raw, tellsEncoding);
    const format = whyNotText(head);
    if (format) throw new NotText(format);
    const marked = markedEncoding(head);
    const known = marked ?? named ?? declaredEncoding(head);
    const encoding = known === 'utf-8' ? undefined : known;
    const guesses = !known || (marked && !named);
    const decoder = guesses ? new GuessingDecoder(mode === 'strict', warn) : checkingDecoder(known, warn);
    for await (const lines of wholeLines(encoding ? transcode(chunks, encoding) : chunks)) {
      if (mode === 'exact' && !isUtf8(lines))
        warn(
          undefined,
          'it is not all UTF-8: such bytes are kept and match nothing, unless --encoding names their encoding',
        );
      const asTheyAre = mode === 'exact' || decoder.accepts(lines);
      for (const decoded of asTheyAre ? [lines] : decodeEach(lines, line, decoder)) {
        const bytes = mode === 'exact' ? decoded : normalize(decoded, line === 1);
        line += countNewlines(bytes);
        yield { bytes, nextLine: line, encoding };
      }
    }
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw Object.assign(new InputError(nameOf(source), line, error.message), { cause: error });
  } finally {
    await raw.return(undefined);
  }
}

export function isNotText(error: unknown): boolean {
  return error instanceof InputError && error.cause instanceof NotText;
}

/** It may change `raw`. */
function normalize(raw: Buffer, first: boolean): Buffer {
  const bytes = first ? raw.subarray(markLength(raw)) : raw;
  let at = bytes.indexOf(RETURN);
  if (at < 0) return bytes;
  // A lone CR ends a line only in a file that has no LF.
  if (first && !bytes.includes(NEWLINE))
    return Buffer.from(bytes.map((byte) => (byte === RETURN ? NEWLINE : byte)));
  let length = at;
  while (at < bytes.length) {
    const next = bytes.indexOf(RETURN, at + 1);
    const end = next < 0 ? bytes.length : next;
    const endsLine = bytes[at + 1] === NEWLINE || (bytes[at + 1] === RETURN && bytes[at + 2] === NEWLINE);
    if (at + 1 === bytes.length) bytes[at] = NEWLINE;
    const start = endsLine ? at + 1 : at;
    bytes.copyWithin(length, start, end);
    length += end - start;
    at = end;
  }
  return bytes.subarray(0, length);
}

/** The lines before a fault come first. */
function* decodeEach(lines: Buffer, first: number, decoder: LineDecoder): Generator<Buffer> {
  const decoded: Buffer[] = [];
  let start = 0;
  try {
    for (const end of lineEnds(lines)) {
      decoded.push(decoder.decode(lines.subarray(start, end + 1), first + decoded.length));
      start = end + 1;
    }
  } finally {
    if (decoded.length > 0) yield Buffer.concat(decoded);
  }
}

async function* wholeLines(chunks: Chunks): Chunks {
  const backlog = new Backlog();
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf(NEWLINE) + 1;
    if (backlog.length + (end > 0 ? chunk.indexOf(NEWLINE) : chunk.length) > LIMITS.recordLength)
      throw new Fault(TOO_LONG);
    if (backlog.length === 0 && end === chunk.length && end > 0) {
      yield chunk;
      continue;
    }
    const length = backlog.length + end;
    backlog.add(chunk);
    if (end === 0) continue;
    yield backlog.bytes.subarray(0, length);
    backlog.drop(length);
  }
  if (backlog.length > 0) yield backlog.bytes;
}
