// Splits one row of a CSV file into cells, with quotes as in RFC 4180.
import { IntList } from '../../../common/int-list.js';
import { NEWLINE } from '../../bytes/newlines.js';
import { undoubleQuotes, Written } from '../escapes.js';

/** Stands for the delimiter of a file with one column. */
export const NO_DELIMITER = NEWLINE;
export const [QUOTE, TAB, SPACE, BAR] = [0x22, 0x09, 0x20, 0x7c];

export interface Dialect {
  readonly delimiter: number;
  /** Whether the spaces around cells are layout and not text. */
  readonly padded: boolean;
}

/** What `splitRow` returns where a quote does not close, and where text follows a closing one. */
export const UNCLOSED = -1;
export const STRAY_QUOTE = -2;

/** A cell is [start, end, a `Written`], without its quotes. */
export const CELL_WORDS = 3;

/** Further than this, a search is quicker by a call than by a loop. */
const NEAR = 24;

function find(bytes: Buffer, byte: number, from: number): number {
  const near = Math.min(bytes.length, from + NEAR);
  for (let at = from; at < near; at++) if (bytes[at] === byte) return at;
  return bytes.indexOf(byte, near);
}

function endsCell(bytes: Buffer, at: number, delimiter: number): boolean {
  const byte = bytes[at];
  return at >= bytes.length || byte === delimiter || byte === NEWLINE;
}

function addCell(cells: IntList, start: number, end: number, written: Written): void {
  cells.push(start);
  cells.push(end);
  cells.push(written);
}

/** Appends the cells of the row at `start`, and returns the offset after it. Without `quoting`, quotes are text. */
export function splitRow(
  bytes: Buffer,
  start: number,
  { delimiter, padded }: Dialect,
  quoting: boolean,
  cells: IntList,
): number {
  for (let at = start; ; at++) {
    while (padded && bytes[at] === SPACE) at++;
    let end = -1;
    if (quoting && bytes[at] === QUOTE) {
      let [close, written] = [find(bytes, QUOTE, at + 1), Written.AsItIs];
      for (; close >= 0 && bytes[close + 1] === QUOTE; close = find(bytes, QUOTE, close + 2))
        written = Written.Escaped;
      if (close < 0) return UNCLOSED;
      for (end = close + 1; bytes[end] === SPACE || (padded && delimiter !== TAB && bytes[end] === TAB); )
        end++;
      if (endsCell(bytes, end, delimiter)) addCell(cells, at + 1, close, written);
      // Files with tabs or one column are often written with no quoting at all.
      else if (
        (delimiter !== TAB && delimiter !== NO_DELIMITER) ||
        bytes.subarray(at, close).includes(NEWLINE)
      )
        return STRAY_QUOTE;
      else end = -1;
    }
    if (end < 0) {
      for (end = at; end < bytes.length && bytes[end] !== delimiter && bytes[end] !== NEWLINE; ) end++;
      let last = end;
      while (padded && last > at && (bytes[last - 1] === SPACE || bytes[last - 1] === TAB)) last--;
      addCell(cells, at, last, Written.AsItIs);
    }
    at = end;
    if (at >= bytes.length || bytes[at] === NEWLINE) return Math.min(bytes.length, at + 1);
  }
}

export function cellText(bytes: Buffer, cells: Int32Array, at: number): string {
  const text = bytes.toString('utf8', cells[at], cells[at + 1]);
  return cells[at + 2] === Written.Escaped ? undoubleQuotes(text) : text;
}

/** The cells of one line, trimmed. A line that cannot be split is one cell. */
export function namesIn(line: string, delimiter: number): string[] {
  const [bytes, cells] = [Buffer.from(line), new IntList()];
  if (splitRow(bytes, 0, { delimiter, padded: true }, true, cells) < 0) return [line];
  return Array.from({ length: cells.length / CELL_WORDS }, (_, i) =>
    cellText(bytes, cells.values, CELL_WORDS * i).trim(),
  );
}
