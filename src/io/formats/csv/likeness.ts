// Whether a text that is taken as plain lines seems to be a table, whatever its columns are called.
import { IntList } from '../../../common/int-list.js';
import { CELL_WORDS, namesIn, splitRow, TAB, UNCLOSED } from './cells.js';
import { DELIMITERS, type FirstLine } from './first-lines.js';
import { isName } from './header.js';
import { afterBlankLines } from './quoting.js';

/** So many rows tell a table from prose or code. */
const TELLING_ROWS = 8;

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

/** What `line` is to the rows below it, if they make a table. */
function roleOf(bytes: Buffer, { text, end }: FirstLine, delimiter: number): 'header' | 'row' | undefined {
  const cells = namesIn(text, delimiter);
  const filled = cells.filter(Boolean);
  const isPadded =
    delimiter !== TAB && text.includes(`${String.fromCharCode(delimiter)} `) && text[0] !== '"';
  // Prose has words between its commas, and a log starts with its time.
  const isProse = cells.some((cell, i) => cell.includes(' ') && (isPadded || (i === 0 && /^\d/.test(cell))));
  if (filled.length < 2 || isProse) return undefined;
  const widths = widthsFrom(bytes, end, delimiter);
  // Below names, rows may be short, end in a delimiter, or start with a name of their own.
  const fitting = widths.filter((width) => width === UNCLOSED || (width > 1 && width <= cells.length + 1));
  if (filled.every(isName) && 4 * fitting.length > 3 * widths.length) return 'header';
  const isEven = widths[0] === cells.length && widths.slice(1, -1).every((width) => width === cells.length);
  return isEven ? 'row' : undefined;
}

/** `lines` are the first of `bytes`. Without `mayLackHeader`, one of them must be plain names. */
export function seemsTable(bytes: Buffer, lines: readonly FirstLine[], mayLackHeader: boolean): boolean {
  // Further down, spaces after the delimiters speak for code or Markdown.
  return lines.some(
    (line, i) =>
      (i === 0 || !/[,;|] /.test(line.text)) &&
      DELIMITERS.some((delimiter) => {
        const role = roleOf(bytes, line, delimiter);
        return role === 'header' || (role === 'row' && i === 0 && mayLackHeader);
      }),
  );
}
