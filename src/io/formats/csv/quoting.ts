// Whether the quotes of a row are quoting or text.
import { IntList } from '../../../common/int-list.js';
import { NEWLINE } from '../../bytes/newlines.js';
import { Written } from '../escapes.js';
import { isBlank } from '../format.js';
import { CELL_WORDS, type Dialect, QUOTE, splitRow, UNCLOSED } from './cells.js';

export interface Columns extends Dialect {
  readonly names: readonly string[];
  /** A TSV file has quoting if its header does, and otherwise only where a row cannot be read without. */
  readonly quotes: 'csv' | 'text' | 'whereNeeded';
}

/** The start of the first line from `from` on that is not blank, or the end of the bytes. */
export function afterBlankLines(bytes: Buffer, from: number): number {
  let start = from;
  while (start < bytes.length) {
    const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
    if (!isBlank(bytes, start, end)) break;
    start = end;
  }
  return start;
}

/** Whether a cell from the one at `first` on starts with a quote that was read as text. */
export function opensQuote(
  bytes: Buffer,
  { values, length }: { values: Int32Array; length: number },
  first: number,
): boolean {
  for (let at = first; at < length; at += CELL_WORDS)
    if (bytes[values[at]] === QUOTE && values[at] < values[at + 1] && values[at + 2] === Written.AsItIs)
      return true;
  return false;
}

/** Whether the row at `start` cannot be read with its quotes as text. Undefined if that hangs on bytes to come. */
export function needsQuoting(
  bytes: Buffer,
  start: number,
  last: boolean,
  columns: Columns,
): boolean | undefined {
  const [plain, quoted, next] = [new IntList(), new IntList(), new IntList()];
  const isWhole = (cells: IntList): boolean => cells.length === CELL_WORDS * columns.names.length;
  const end = splitRow(bytes, start, columns, false, plain);
  const isOpen = splitRow(bytes.subarray(0, end), start, columns, true, quoted) === UNCLOSED;
  const fits = isWhole(plain) || (!isOpen && quoted.length === plain.length);
  const words = quoted.toArray();
  if (!fits || words.some((word, i) => i % CELL_WORDS === 2 && word === Written.Escaped)) return true;
  // A lone column has no other way to show a blank text.
  if (!isOpen) return columns.names.length === 1 && isBlank(bytes, words[0], words[1]);
  const nextStart = afterBlankLines(bytes, end);
  if (nextStart === bytes.length) return last ? false : undefined;
  splitRow(bytes, nextStart, columns, false, next);
  return !isWhole(next);
}
