// Whether a text that is taken as plain lines seems to be a table, whatever its columns are called.
import { IntList } from '../../../common/int-list.js';
import { BAR, CELL_WORDS, namesIn, splitRow, TAB, UNCLOSED } from './cells.js';
import { DELIMITERS, type FirstLine } from './first-lines.js';
import { afterBlankLines } from './quoting.js';

/** So many rows tell a table from prose or code. */
const TELLING_ROWS = 8;

/** Some logs have a comma in their times. */
const MILLISECONDS = /:\d\d,\d{3}(?![\d,])/;

/** The number of cells in each of the rows from `start` on. The bytes may end inside one, which gives UNCLOSED. */
function widthsFrom(bytes: Buffer, start: number, delimiter: number): number[] {
  const widths: number[] = [];
  for (let at = afterBlankLines(bytes, start); at < bytes.length && widths.length < TELLING_ROWS; ) {
    const cells = new IntList();
    let end = splitRow(bytes, at, { delimiter, padded: true }, true, cells);
    if (end === UNCLOSED) return [...widths, UNCLOSED];
    if (end < 0) {
      cells.length = 0;
      end = splitRow(bytes, at, { delimiter, padded: true }, false, cells);
    }
    widths.push(cells.length / CELL_WORDS);
    at = afterBlankLines(bytes, end);
  }
  return widths;
}

const isLabel = (cell: string): boolean => /^\D*\p{L}/u.test(cell);

const isPlainLabel = (cell: string): boolean => /^\p{L}[\p{L}\d_ .,%/#?-]*(?: \([^()]*\))?$/u.test(cell);

/** Whether `line` and the rows below it make a table. One that `isFirst` may be a row itself, and needs less proof. */
function startsTable(bytes: Buffer, { text, end }: FirstLine, delimiter: number, isFirst: boolean): boolean {
  const cells = namesIn(text, delimiter);
  // A header may leave the first column unnamed, but code ends its lines with a semicolon.
  if (cells.findLastIndex(Boolean) < 1) return false;
  const bare = text.replace(/"[^"]*"/g, '""').split(String.fromCharCode(delimiter));
  const isPadded = delimiter !== TAB && bare.slice(1).some((cell) => cell.startsWith(' '));
  // Prose has words between its commas, and a log starts with its time.
  const isProse = bare.some(
    (cell, i) => cell.trim().includes(' ') && (isPadded || (i === 0 && /^\d/.test(cell))),
  );
  if (isProse || MILLISECONDS.test(text)) return false;
  const hasNames = cells.filter(Boolean).every(isLabel);
  // Further down, Markdown has bars and code has lists.
  const isPlainHeader = cells.slice(Number(cells[0] === '' && delimiter !== TAB)).every(isPlainLabel);
  if (!isFirst && (!isPlainHeader || (isPadded && delimiter === BAR))) return false;
  const widths = widthsFrom(bytes, end, delimiter);
  // Below a first line of names, rows may be short, end in a delimiter, or start with a name of their own.
  const fits = (width: number): boolean =>
    width === cells.length ||
    (hasNames && (width === UNCLOSED || (isFirst && width > 1 && width <= cells.length + 1)));
  const share = widths.filter(fits).length / widths.length;
  return isFirst ? share >= 1 / 2 || (hasNames && widths[0] === cells.length) : share > 1 / 2;
}

/** `lines` are the first of `bytes`. */
export function seemsTable(bytes: Buffer, lines: readonly FirstLine[]): boolean {
  return lines.some((line, i) =>
    DELIMITERS.some((delimiter) => startsTable(bytes, line, delimiter, i === 0)),
  );
}

/** The delimiters that give many of `lines` the same number of cells. It takes far less than `seemsTable`. */
export function evenDelimiters(lines: readonly FirstLine[]): string[] {
  const rows = lines.filter(({ text }) => /[,;|](?! |$)|\t/.test(text) && !MILLISECONDS.test(text));
  const isEven = (delimiter: number): boolean => {
    const widths = rows.map(({ text }) => namesIn(text, delimiter).length).filter((width) => width > 1);
    const shared = widths.map((width) => widths.filter((other) => other === width).length);
    return Math.max(0, ...shared) >= Math.max(2, lines.length / 3);
  };
  return DELIMITERS.filter(isEven).map((delimiter) => String.fromCharCode(delimiter));
}
