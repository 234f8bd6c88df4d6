// CSV with any of the usual delimiters, which it learns from the header.
import { abbreviate } from '../../common/display.js';
import { IntList } from '../../common/int-list.js';
import { NEWLINE } from '../bytes/newlines.js';
import { markLength, RETURN } from '../bytes/text.js';
import {
  CELL_WORDS,
  cellText,
  type Dialect,
  NO_DELIMITER,
  QUOTE,
  STRAY_QUOTE,
  splitRow,
  TAB,
  UNCLOSED,
} from './cells.js';
import { addEscaped, Written } from './escapes.js';
import {
  type Cut,
  type Cutter,
  type CutterOptions,
  FLAGS,
  faultIn,
  isBlank,
  Malformed,
  type Reading,
  type View,
} from './format.js';
import { HEADER_LINES, type Header, headerAt, isFilled, loneHeader, namedHeader } from './header.js';

export interface CsvLayout extends Dialect {
  readonly format: 'csv';
  readonly names: readonly string[];
  /** For each row: its start, and a cell for each name. */
  readonly rows: Int32Array;
}

const NO_ROWS: CsvLayout = {
  format: 'csv',
  delimiter: NO_DELIMITER,
  padded: false,
  names: [],
  rows: new Int32Array(0),
};

export function csvCutter(reading: Reading, options: CutterOptions, tabs: boolean): Cutter<CsvLayout> {
  let table: Table | undefined;
  let rowsEndInCr: boolean | undefined;
  const cut: Cutter<CsvLayout> = (bytes, last, lineAt) => {
    if (table) return table.cut(bytes, 0, last, lineAt);
    const { lines, ends, complete } = firstLines(bytes);
    const header = chooseHeader(lines, last || complete, reading, options);
    if (!header) return { used: last ? bytes.length : 0, layout: NO_ROWS };
    const start = ends[header.index - 1] ?? 0;
    const twice = header.names.find((name, i) => name !== '' && header.names.indexOf(name) < i);
    if (twice)
      return { used: 0, layout: NO_ROWS, fault: new Malformed(start, `two columns are named "${twice}"`) };
    table = new Table(header, reading, options, tabs, lines[header.index]?.includes('"') ?? false);
    return table.cut(bytes, ends[header.index] ?? markLength(bytes), last, lineAt);
  };
  return (bytes, last, lineAt) => {
    // Spreadsheets on a Mac may end rows with CR, and keep LF for the breaks inside a cell.
    rowsEndInCr ??= /^[^\n]*\r[^\r\n]/.test(bytes.toString('latin1', 0, bytes.indexOf(NEWLINE) + 1));
    let addedLines = 0;
    for (let at = rowsEndInCr ? bytes.indexOf(RETURN) : -1; at >= 0; at = bytes.indexOf(RETURN, at)) {
      bytes[at] = NEWLINE;
      addedLines++;
    }
    return { ...cut(bytes, last, lineAt), addedLines };
  };
}

/** Up to the last that may be the header. */
function firstLines(bytes: Buffer): { lines: string[]; ends: number[]; complete: boolean } {
  const [lines, ends]: [string[], number[]] = [[], []];
  let filled = 0;
  for (
    let start = markLength(bytes);
    start < bytes.length && filled < HEADER_LINES;
    start = ends[ends.length - 1]
  ) {
    ends.push(bytes.indexOf(NEWLINE, start) + 1 || bytes.length);
    const line = bytes.toString('utf8', start, ends.at(-1)).replace(/\r?\n$/, '');
    lines.push(line);
    if (isFilled(line)) filled++;
  }
  return { lines, ends, complete: filled === HEADER_LINES };
}

function chooseHeader(
  lines: string[],
  complete: boolean,
  reading: Reading,
  { header, warn }: CutterOptions,
): Header | undefined {
  const first = lines.findIndex(isFilled);
  if (first < 0) return undefined;
  if (!header) {
    const named = headerAt(lines[first], first, reading);
    if (named)
      warn(first + 1, 'this line names the column, so it is taken for the header in spite of --no-header');
    return named ?? { index: -1, delimiter: NO_DELIMITER, padded: false, names: [reading.columns[0]] };
  }
  const named = namedHeader(lines, reading);
  if (named || !complete) return named;
  const lone = loneHeader(lines, reading);
  const name = JSON.stringify(abbreviate(lines[lone.index], 40));
  warn(
    lone.index + 1,
    `${name} is taken for the header: if it is data, give --no-header; if not, name it with ${FLAGS[reading.side].column}`,
  );
  return lone;
}

/** The rows below a header. */
class Table {
  private names: readonly string[];
  private readonly rows = new IntList();
  /** A TSV file has quoting if its header does, and otherwise only where a row cannot be read without. */
  private readonly quotes: 'csv' | 'text' | 'whereNeeded';
  private isFirstRow = true;

  constructor(
    private readonly header: Header,
    private readonly reading: Reading,
    private readonly options: CutterOptions,
    tabs: boolean,
    private readonly quotedHeader: boolean,
  ) {
    this.names = header.names;
    const isTsv = header.delimiter === TAB || (tabs && header.delimiter === NO_DELIMITER);
    this.quotes = options.quotes ?? (isTsv && !quotedHeader ? 'whereNeeded' : 'csv');
  }

  cut(bytes: Buffer, from: number, last: boolean, lineAt: (offset: number) => number): Cut<CsvLayout> {
    const { rows, header } = this;
    rows.length = 0;
    let [used, kept] = [from, 0];
    const fault = faultIn(() => {
      while (used < bytes.length) {
        rows.push(used);
        const end = this.split(bytes, used, last, lineAt);
        if (end === STRAY_QUOTE)
          throw new Malformed(
            used,
            'text follows a closing quote: write a quote inside a quoted cell as two',
          );
        if (end === UNCLOSED && last)
          throw new Malformed(used, 'a quote opens here and never closes: is the file cut off?');
        if (end === UNCLOSED) break;
        if (this.isBlankRow(bytes, kept)) rows.length = kept;
        else this.check(bytes, kept, lineAt);
        [used, kept] = [end, rows.length];
      }
    });
    rows.length = kept;
    const { delimiter, padded } = header;
    return {
      used,
      fault,
      layout: { format: 'csv', delimiter, padded, names: this.names, rows: rows.copy() },
    };
  }

  private split(bytes: Buffer, start: number, last: boolean, lineAt: (offset: number) => number): number {
    const { rows, header, quotes } = this;
    const first = rows.length;
    const end = splitRow(bytes, start, header, quotes === 'csv', rows);
    let opens = false;
    for (let at = first; quotes === 'whereNeeded' && at < rows.length; at += CELL_WORDS)
      opens ||= bytes[rows.values[at]] === QUOTE;
    if (!opens) return end;
    const quoted = new IntList();
    const endOnLine = splitRow(bytes.subarray(0, end), start, header, true, quoted);
    const isWhole = (cells: number): boolean => cells === CELL_WORDS * this.names.length;
    let needed =
      !isWhole(rows.length - first) ||
      quoted.copy().some((word, i) => i % CELL_WORDS === 2 && word === Written.Escaped);
    if (!needed && endOnLine === UNCLOSED) {
      if (end === bytes.length && !last) return UNCLOSED;
      const next = new IntList();
      needed = end < bytes.length && splitRow(bytes, end, header, false, next) > 0 && !isWhole(next.length);
    }
    if (needed) {
      rows.length = first;
      return splitRow(bytes, start, header, true, rows);
    }
    this.options.warn(
      lineAt(start),
      'the quotes in a row like this one are read as text, as in plain TSV: --quotes csv reads them as quoting',
    );
    return end;
  }

  /** A lone column's `""` is an empty document, since a writer has no other way to show one. */
  private isBlankRow(bytes: Buffer, row: number): boolean {
    const { values, length } = this.rows;
    if (this.names.length === 1 && this.reading.side === 'documents' && bytes[values[row]] === QUOTE)
      return false;
    for (let at = row + 1; at < length; at += CELL_WORDS)
      if (!isBlank(bytes, values[at], values[at + 1])) return false;
    return true;
  }

  /** Leaves the row with a cell for each name. */
  private check(bytes: Buffer, row: number, lineAt: (offset: number) => number): void {
    const { rows, reading } = this;
    const start = rows.values[row];
    const count = (rows.length - row - 1) / CELL_WORDS;
    const cell = (index: number): number => row + 1 + CELL_WORDS * index;
    if (
      this.isFirstRow &&
      this.quotedHeader &&
      count === this.names.length + 1 &&
      bytes[start] === QUOTE &&
      !isBlank(bytes, rows.values[cell(count - 1)], rows.values[cell(count - 1) + 1])
    ) {
      this.names = ['', ...this.names];
      this.options.warn(
        lineAt(start),
        'the rows have one cell more than the header, so the first is taken for a row name, as R writes it',
      );
    }
    this.isFirstRow = false;
    const { names } = this;
    const delimiter = String.fromCharCode(this.header.delimiter);
    const named = names[names.length - 1] ? names.length : names.findLastIndex(Boolean) + 1;
    for (let i = named; i < count; i++) {
      if (!isBlank(bytes, rows.values[cell(i)], rows.values[cell(i) + 1]))
        throw new Malformed(
          start,
          `this row has ${count} cells and the header ${named}: put quotes around a cell that holds ${JSON.stringify(delimiter)}`,
        );
    }
    const column = names.indexOf(reading.columns[0]);
    if (count <= column)
      throw new Malformed(start, `this row ends before the column "${reading.columns[0]}"`);
    if (reading.side === 'patterns' && column + 1 < count) {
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

export function csvView(bytes: Buffer, { columns }: Reading, { names, rows, delimiter }: CsvLayout): View {
  const stride = 1 + CELL_WORDS * names.length;
  // A blank file has no names, and no rows.
  const first = 1 + CELL_WORDS * Math.max(0, names.indexOf(columns[0]));
  return {
    count: rows.length / stride,
    startOf: (index) => rows[stride * index],
    fields(index, withText) {
      const valueAt = (offset: number): string | null =>
        withText || offset !== first ? cellText(bytes, rows, stride * index + offset) : null;
      return Object.fromEntries(
        names.flatMap((name, i) => (name ? [[name, valueAt(1 + CELL_WORDS * i)]] : [])),
      );
    },
    addTexts: (batch, plainly) => addEscaped(batch, bytes, 'quotes', { spans: rows, first, stride }, plainly),
    respell(index, text) {
      const [start, end] = rows.subarray(stride * index + first);
      const wasQuoted = start > rows[stride * index] && bytes[start - 1] === QUOTE;
      const breaksRow = [delimiter, NEWLINE, RETURN].some((byte) => text.includes(byte));
      const needsQuotes =
        breaksRow || (delimiter !== TAB && text.includes(QUOTE)) || (text.length === 0 && names.length === 1);
      if (!wasQuoted && !needsQuotes) return { start, end, bytes: text };
      const doubled = text.toString('latin1').replaceAll('"', '""');
      return { start, end, bytes: Buffer.from(wasQuoted ? doubled : `"${doubled}"`, 'latin1') };
    },
  };
}
