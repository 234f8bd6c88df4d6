// The first lines of a file that may be a table, before its delimiter is known.
import { NEWLINE, RETURN } from '../../bytes/newlines.js';
import { markLengthAt } from '../../text/marks.js';
import { QUOTE, SPACE } from './cells.js';

/** A line goes on over the breaks inside a quoted cell. */
export interface FirstLine {
  readonly text: string;
  /** Its bytes, with its line end. */
  readonly start: number;
  readonly end: number;
}

export const DELIMITERS: readonly number[] = [...Buffer.from(',;\t|')];

/** The name of a column has no more than so many bytes and breaks. A quote that is open for longer is text. */
const MAX_NAME_BYTES = 1000;
const MAX_NAME_BREAKS = 5;

const UNDECIDED = -1;

const isEdge = (byte: number | undefined): boolean =>
  byte === undefined || byte === NEWLINE || byte === RETURN || DELIMITERS.includes(byte);

/** The offset after the quoted cell that opens at `open`, or after that quote alone if it opens none. */
function afterQuoted(bytes: Buffer, open: number, last: boolean): number {
  let before = open - 1;
  while (bytes[before] === SPACE) before--;
  if (!isEdge(bytes[before])) return open + 1;
  for (let at = open + 1, breaks = 0; at <= open + MAX_NAME_BYTES && breaks <= MAX_NAME_BREAKS; at++) {
    if (at >= bytes.length) return last ? open + 1 : UNDECIDED;
    if (bytes[at] === NEWLINE) breaks++;
    if (bytes[at] !== QUOTE || bytes[++at] === QUOTE) continue;
    while (bytes[at] === SPACE) at++;
    return isEdge(bytes[at]) ? at : open + 1;
  }
  return open + 1;
}

/** Where the line at `start` has its line end, which with `atReturn` may be a CR. */
function endOfLine(bytes: Buffer, start: number, last: boolean, atReturn: boolean): number {
  let at = start;
  while (
    at !== UNDECIDED &&
    at < bytes.length &&
    bytes[at] !== NEWLINE &&
    !(atReturn && bytes[at] === RETURN)
  )
    at = bytes[at] === QUOTE ? afterQuoted(bytes, at, last) : at + 1;
  return at;
}

/** It stops before a line that the bytes to come could change. */
export function* firstLines(bytes: Buffer, last: boolean): Generator<FirstLine> {
  for (let start = 0; start < bytes.length; ) {
    // A program may add a byte-order mark to a file that has one.
    const from = start + markLengthAt(bytes, start);
    const end = endOfLine(bytes, from, last, false);
    if (end === UNDECIDED) return;
    yield { text: bytes.toString('utf8', from, end), start, end: Math.min(bytes.length, end + 1) };
    start = end + 1;
  }
}

/** Spreadsheets on a Mac may end rows with CR, and keep LF for the breaks inside a cell. Undefined until it shows. */
export function rowsEndInReturn(bytes: Buffer, last: boolean): boolean | undefined {
  const end = endOfLine(bytes, 0, last, true);
  return end === UNDECIDED || (end === bytes.length && !last) ? undefined : bytes[end] === RETURN;
}

/** Whether the first CR may instead be left over from a CRLF, after which a column was added. */
export function hasReturnInRow(bytes: Buffer, last: boolean): boolean {
  const end = endOfLine(bytes, 0, last, false);
  return (
    end !== UNDECIDED && end < bytes.length && DELIMITERS.includes(bytes[endOfLine(bytes, 0, last, true) + 1])
  );
}
