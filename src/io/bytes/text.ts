import { LIMITS } from '../../index.js';
import { type Input, nameOf } from '../input.js';
import { Fault, InputError, NotText } from '../input-error.js';
import { encodingNamed, LineDecoder, markedEncoding, transcode } from './encoding.js';
import { peekBytes } from './streams.js';
import { readBytes } from './unpack.js';

/** Whole lines of a file. Each ends in "\n", but perhaps the file's last. */
export interface Piece {
  readonly text: string;
  /** The number of its first line. */
  readonly line: number;
}

export const TOO_LONG = `a record is longer than the limit of ${LIMITS.recordLength} characters`;

const NEWLINE = 0x0a;

export function countLines(text: string, start = 0, end = text.length): number {
  let count = 0;
  for (let at = text.indexOf('\n', start); at >= 0 && at < end; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

export function linesOf(text: string): string[] {
  return (text.endsWith('\n') ? text.slice(0, -1) : text).split('\n');
}

/**
 * The one place where bytes become text: unpacked, decoded, without a byte-order mark, and with "\n"
 * for every line end. Nothing that it yields depends on how the bytes were chunked, but for where
 * one piece ends and the next begins.
 */
export async function* readText(input: Input, label: string | undefined): AsyncGenerator<Piece> {
  const named = label === undefined ? undefined : encodingNamed(label);
  let line = 1;
  try {
    const [start, bytes] = await peekBytes(readBytes(input), 4);
    const encoding = markedEncoding(start) ?? named;
    const decoder = new LineDecoder();
    for await (const lines of wholeLines(encoding ? transcode(bytes, encoding) : bytes)) {
      const whole = named ? lines.toString() : decoder.decodeAll(lines);
      for (const raw of whole === undefined ? decodeEach(lines, decoder) : [whole]) {
        const text = normalize(raw, line === 1);
        yield { text, line };
        line += countLines(text);
      }
    }
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw Object.assign(new InputError(nameOf(input), line, error.message), { cause: error });
  }
}

export function isNotText(error: unknown): boolean {
  return error instanceof InputError && error.cause instanceof NotText;
}

function normalize(raw: string, first: boolean): string {
  const text = first && raw.startsWith('\ufeff') ? raw.slice(1) : raw;
  if (!text.includes('\r')) return text;
  // A lone CR ends a line only in a file that has no LF.
  return first && !text.includes('\n') ? text.replaceAll('\r', '\n') : text.replace(/\r\r?\n|\r$/g, '\n');
}

function* decodeEach(lines: Buffer, decoder: LineDecoder): Generator<string> {
  for (let start = 0; start < lines.length; ) {
    const end = lines.indexOf(NEWLINE, start) + 1 || lines.length;
    yield decoder.decodeOne(lines.subarray(start, end));
    start = end;
  }
}

async function* wholeLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let heldBytes = 0;
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf(NEWLINE) + 1;
    if (heldBytes + (end > 0 ? chunk.indexOf(NEWLINE) : chunk.length) > LIMITS.recordLength)
      throw new Fault(TOO_LONG);
    if (end > 0) {
      yield heldBytes > 0 ? Buffer.concat([...held, chunk.subarray(0, end)]) : chunk.subarray(0, end);
      held = [];
      heldBytes = 0;
    }
    held.push(chunk.subarray(end));
    heldBytes += chunk.length - end;
  }
  if (heldBytes > 0) yield Buffer.concat(held);
}
