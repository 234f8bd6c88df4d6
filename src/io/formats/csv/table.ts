// Cuts the rows below a header into cells, and checks them against it.
import { IntList } from '../../../common/int-list.js';
import { NEWLINE } from '../../bytes/newlines.js';
import { markLengthAt } from '../../text/marks.js';
import {
  alternativesOf,
  BLANK_PATTERN,
  type Cut,
  type CutterOptions,
  faultIn,
  isBlank,
  Malformed,
  type Note,
  type Reading,
} from '../format.js';
import { INNER_MARK } from '../lines.js';
import {
  CELL_WORDS,
  NO_DELIMITER,
  namesIn,
  QUOTE,
  SPACE,
  STRAY_QUOTE,
  splitRow,
  TAB,
  UNCLOSED,
} from './cells.js';
import { HEADER_LINES, type Header } from './header.js';
import { COULD_BE_HEADER, loneColumnWatcher, type RowWatcher } from './lone-column.js';
import { afterBlankLines, type Columns, needsQuoting, opensQuote } from './quoting.js';

export interface CsvLayout extends Columns {
  readonly format: 'csv';
  /** Whether it is TSV, which a lone column does not show. */
  readonly hasTabs: boolean;
  /** For each row: its start, and a cell for each name. */
  readonly rows: Int32Array;
  /** The offset from which the file has shown that it has quotes as text. */
  readonly plainFrom: number;
  /** In a file's first piece: where its header ends. */
  readonly head?: { readonly end: number; readonly endInReturn: boolean };
}

/** The same for the same letters, whatever their order, their case and the quotes and spaces among them. */
function letterSum(bytes: Buffer, start: number, end: number): number {
  let sum = 0;
  for (let at = start; at < end; at++)
    if (bytes[at] !== QUOTE && bytes[at] !== SPACE) sum += bytes[at] | 0x20;
  return sum;
}

export class Table {
  private columns: Columns;
  private readonly hasTabs: boolean;
  private readonly header: Buffer;
  private readonly headerSum: number;
  private readonly rows = new IntList();
  private readonly watchRow: RowWatcher | undefined;
  /** The names of the column and of what will do for it, as far as the header has them and in its order. */
  private readonly wanted: readonly string[];
  private plainFrom = Infinity;
  /** How many more rows may be the true header, and whether the latest was blank. */
  private unchecked = HEADER_LINES;
  private afterBlank = false;
  /** The number of cells in the first row. */
  private firstCount = 0;
  /** Whether each row starts with a name that the header leaves out, as R writes it. Undefined until that shows. */
  private hasRowNames: boolean | undefined;

  constructor(
    header: Header,
    private readonly reading: Reading,
    quotes: CutterOptions['quotes'],
    tabs: boolean,
  ) {
    const { delimiter, padded, names, line } = header;
    const alternatives = alternativesOf(reading).map((name) => name.toLowerCase());
    this.wanted = names.filter(
      (name) => name === reading.columns[0] || alternatives.includes(name.toLowerCase()),
    );
    this.watchRow = loneColumnWatcher(header, reading);
    this.header = Buffer.from(line.text);
    this.headerSum = letterSum(this.header, 0, this.header.length);
    const isQuoted = line.text.includes('"');
    this.hasTabs = delimiter === TAB || (tabs && delimiter === NO_DELIMITER);
    this.columns = {
      delimiter,
      padded,
      names,
      quotes: quotes ?? (this.hasTabs && !isQuoted ? 'whereNeeded' : 'csv'),
    };
    this.hasRowNames = isQuoted ? undefined : false;
  }

  cut(bytes: Buffer, from: number, last: boolean, note: Note): Cut<CsvLayout> {
    const { rows, hasTabs } = this;
    rows.length = 0;
    let [used, kept] = [from, 0];
    const fault = faultIn(() => {
      while (used < bytes.length) {
        rows.push(used);
        const end = this.split(bytes, used, last, note);
        if (end === STRAY_QUOTE || (end === UNCLOSED && last)) throw this.badQuote(used, end);
        if (end === UNCLOSED) break;
        if (this.isBlankRow(bytes, kept)) {
          if (this.reading.side === 'patterns' && this.hasSpaceForPattern(bytes, kept))
            note(used, BLANK_PATTERN);
          rows.length = kept;
          this.afterBlank = true;
        } else {
          this.hasRowNames ??= this.findRowNames(bytes, kept, end, last, note);
          if (this.hasRowNames === undefined) break;
          if (this.unchecked > 0 && !this.watchRow && this.mayBeHeader(bytes, kept, end))
            note(used, COULD_BE_HEADER);
          this.check(bytes, kept, note);
          this.watchRow?.(bytes, used, end, note);
          if (this.repeatsHeader(bytes, used, end))
            note(used, 'this row repeats the header, as in files joined end to end, and is read as a record');
          else if (markLengthAt(bytes, used) > 0 && !this.startsWithPattern) note(used, INNER_MARK);
        }
        [used, kept] = [end, rows.length];
      }
    });
    rows.length = kept;
    const { plainFrom } = this;
    this.plainFrom -= used;
    return { used, fault, layout: { format: 'csv', ...this.columns, hasTabs, plainFrom, rows: rows.copy() } };
  }

  /** A pattern gets a warning of its own. */
  private get startsWithPattern(): boolean {
    return this.reading.side === 'patterns' && this.columns.names[0] === this.reading.columns[0];
  }

  private badQuote(row: number, kind: number): Malformed {
    const reason =
      kind === STRAY_QUOTE
        ? 'text follows a closing quote: write a quote inside a quoted cell as two'
        : 'a quote opens here and never closes: is the file cut off?';
    const wasGuess = this.columns.quotes === 'whereNeeded';
    return new Malformed(
      row,
      wasGuess ? `${reason} (--quotes says whether the quotes are csv or text)` : reason,
    );
  }

  /** Whether the row has the header's names, in any order, letter case and quoting. It may have a byte-order mark. */
  private repeatsHeader(bytes: Buffer, start: number, end: number): boolean {
    const from = start + markLengthAt(bytes, start);
    const { header } = this;
    const to = end - Number(bytes[end - 1] === NEWLINE);
    // Each name may have two quotes and a space.
    if (header.length === 0 || Math.abs(to - from - header.length) > 3 * this.columns.names.length)
      return false;
    if (letterSum(bytes, from, to) !== this.headerSum) return false;
    const namesOf = (line: Buffer): string =>
      namesIn(line.toString().toLowerCase(), this.columns.delimiter).sort().join('\n');
    return namesOf(header) === namesOf(bytes.subarray(from, to));
  }

  /** Whether the row is set apart as the header below a summary is, and names the column. */
  private mayBeHeader(bytes: Buffer, row: number, end: number): boolean {
    const { values, length } = this.rows;
    const { names, delimiter } = this.columns;
    const count = (length - row - 1) / CELL_WORDS;
    const isApart = count > names.length || (this.afterBlank && count > 1);
    this.unchecked--;
    this.afterBlank = false;
    if (!isApart || this.repeatsHeader(bytes, values[row], end)) return false;
    const cells = namesIn(bytes.toString('utf8', values[row], end).trimEnd().toLowerCase(), delimiter);
    return this.wanted.some((name) => cells.includes(name.toLowerCase()));
  }

  /** Whether a blank row may be meant as a pattern of white space: it is more than a line of plain spaces. */
  private hasSpaceForPattern(bytes: Buffer, row: number): boolean {
    const { values, length } = this.rows;
    const cell = row + 1 + CELL_WORDS * this.columns.names.indexOf(this.wanted[0]);
    if (cell >= length || values[cell] === values[cell + 1]) return false;
    return (
      length > row + 1 + CELL_WORDS ||
      bytes.subarray(values[cell], values[cell + 1]).some((byte) => byte !== SPACE) ||
      bytes[values[row]] === QUOTE
    );
  }

  private split(bytes: Buffer, start: number, last: boolean, note: Note): number {
    const { rows, columns } = this;
    const first = rows.length;
    const lineEnd = splitRow(bytes, start, columns, columns.quotes === 'csv', rows);
    if (lineEnd < 0 || !opensQuote(bytes, rows, first)) return lineEnd;
    if (columns.quotes === 'csv')
      note(
        start,
        'text follows a closing quote in a cell like this one, so all its quotes are read as text: write an inner quote as two',
      );
    else if (columns.quotes === 'text' && this.reading.side === 'patterns')
      note(
        start,
        '--quotes text holds for patterns too, so the quotes round a cell like this one must match',
      );
    if (columns.quotes !== 'whereNeeded') return lineEnd;
    const needed = needsQuoting(bytes, start, last, columns);
    if (needed === undefined) return UNCLOSED;
    if (!needed) {
      this.plainFrom = Math.min(this.plainFrom, start);
      note(
        start,
        'the quotes in a row like this one are read as text, as in plain TSV: --quotes csv reads them as quoting',
      );
      return lineEnd;
    }
    rows.length = first;
    const end = splitRow(bytes, start, columns, true, rows);
    for (let at = first; end > lineEnd && at < rows.length; at += CELL_WORDS) {
      const cell = bytes.subarray(rows.values[at], rows.values[at + 1]);
      if (cell.includes(NEWLINE) && cell.includes(TAB, cell.indexOf(NEWLINE)))
        note(
          start,
          'a quoted cell like this one takes in lines that could be rows: --quotes text reads them as rows, and --quotes csv as now',
        );
    }
    return end;
  }

  /** A lone column's `""` is an empty document, since a writer has no other way to show one. */
  private isBlankRow(bytes: Buffer, row: number): boolean {
    const { values, length } = this.rows;
    if (this.columns.names.length === 1 && this.reading.side === 'documents' && bytes[values[row]] === QUOTE)
      return false;
    for (let at = row + 1; at < length; at += CELL_WORDS)
      if (!isBlank(bytes, values[at], values[at + 1])) return false;
    return true;
  }

  /** By the first row, which ends at `end`, and the one after it. */
  private findRowNames(
    bytes: Buffer,
    row: number,
    end: number,
    last: boolean,
    note: Note,
  ): boolean | undefined {
    const { values, length } = this.rows;
    const { columns } = this;
    const words = CELL_WORDS * (columns.names.length + 1);
    if (length - row - 1 !== words || bytes[values[row]] !== QUOTE) return false;
    const isFirstOfR = bytes.toString('utf8', values[row + 1], values[row + 2]) === '1';
    const [start, limit] = [values[length - CELL_WORDS], values[length - CELL_WORDS + 1]];
    if (bytes[start - 1] !== QUOTE && isBlank(bytes, start, limit)) {
      if (isFirstOfR)
        note(
          values[row],
          'the empty cell that ends this row is dropped: if instead the first is a row name, as R writes it, add a name for that to the header',
        );
      return false;
    }
    const [nextStart, next] = [afterBlankLines(bytes, end), new IntList()];
    const isAlone = nextStart === bytes.length;
    if ((isAlone || splitRow(bytes, nextStart, columns, true, next) === UNCLOSED) && !last) return undefined;
    // R numbers its rows from 1, which is all that speaks for it in a table of one.
    if (isAlone ? !isFirstOfR : next.length !== words) return false;
    this.columns = { ...columns, names: ['', ...columns.names] };
    note(
      values[row],
      'the rows have one cell more than the header, so the first is taken for a row name, as R writes it',
    );
    return true;
  }

  /** Leaves the row with a cell for each name. */
  private check(bytes: Buffer, row: number, note: Note): void {
    const { rows, reading } = this;
    const { names, delimiter } = this.columns;
    const start = rows.values[row];
    const count = (rows.length - row - 1) / CELL_WORDS;
    const cell = (index: number): number => row + 1 + CELL_WORDS * index;
    const named = names[names.length - 1] ? names.length : names.findLastIndex(Boolean) + 1;
    const advice = (): string =>
      `put quotes around a cell that holds ${JSON.stringify(String.fromCharCode(delimiter))}`;
    if (this.hasRowNames && count < names.length)
      throw new Malformed(
        start,
        `this row has ${count} cells, but those above it have ${names.length} and the header ${names.length - 1}: ${advice()}`,
      );
    for (let i = named; i < count; i++) {
      if (!isBlank(bytes, rows.values[cell(i)], rows.values[cell(i) + 1]))
        throw new Malformed(start, `this row has ${count} cells and the header ${named}: ${advice()}`);
    }
    // Some programs end every row with a delimiter, and people leave out a pattern's last cells.
    this.firstCount ||= count;
    const mayBeShort = reading.side === 'patterns' && Math.max(count, this.firstCount) <= names.length;
    if (count !== this.firstCount && !mayBeShort && count > names.indexOf(this.wanted[0]))
      note(
        start,
        `a row like this one differs from the first in its number of cells, so columns may be shifted: ${advice()} or a line break`,
      );
    if (reading.side === 'patterns' && names.includes('replacement', count))
      note(start, 'a row like this one ends before its replacement, which is taken to be empty');
    if (count <= names.indexOf(this.wanted[0]))
      throw new Malformed(start, `this row ends before the column "${this.wanted[0]}"`);
    for (let i = 0; reading.side === 'patterns' && i < this.wanted.length; i++) {
      const column = names.indexOf(this.wanted[i]);
      if (column + 1 >= count) break;
      const seam = bytes.toString('latin1', rows.values[cell(column)], rows.values[cell(column + 1) + 1]);
      const at = rows.values[cell(column) + 1] - rows.values[cell(column)];
      if (/\{\d+$/.test(seam.slice(0, at)) && /^, ?\d*\}/.test(seam.slice(at)))
        throw new Malformed(
          start,
          'the comma of a counted repeat cuts this pattern in two: put quotes around its cell',
        );
    }
    rows.length = Math.min(rows.length, cell(names.length));
    while (rows.length < cell(names.length)) rows.push(0);
  }
}
