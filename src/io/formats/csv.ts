import { LIMITS } from '../../index.js';
import { linesOf, type Piece, TOO_LONG } from '../bytes/text.js';
import { CellSplitter, StrayQuote } from './cells.js';
import { type Entry, isBlank, type Parser, type Reading } from './format.js';
import { findHeader, HEADER_LINES, type Header } from './header.js';

/** Reads CSV with any of the usual delimiters, which it learns from the header. */
export class CsvParser implements Parser {
  /** The file's lines until the header is known, and how many of those are not blank. */
  private head: string[] = [];
  private filled = 0;
  private rowsEndInCr: boolean | undefined;
  private table: Table | undefined;

  constructor(private readonly reading: Reading) {}

  *push({ text }: Piece): Generator<Entry> {
    // Spreadsheets on a Mac may end rows with CR, and keep LF for the breaks inside a cell.
    this.rowsEndInCr ??= /^[^\n]*\r/.test(text);
    for (const line of linesOf(this.rowsEndInCr ? text.replaceAll('\r', '\n') : text)) {
      if (this.table) {
        const entry = this.table.push(line);
        if (entry) yield entry;
      } else {
        this.head.push(line);
        if (!isBlank(line) && ++this.filled % HEADER_LINES === 0) yield* this.readHead();
      }
    }
  }

  *end(): Generator<Entry> {
    if (!this.table) yield* this.readHead();
    this.table?.end();
  }

  private *readHead(): Generator<Entry> {
    const header = findHeader(this.head, this.reading);
    if (!header) return;
    this.table = new Table(header, this.reading);
    for (const line of this.head.splice(0).slice(header.index + 1)) {
      const entry = this.table.push(line);
      if (entry) yield entry;
    }
  }
}

/** The rows below a header. */
class Table {
  private readonly splitter: CellSplitter;
  private line: number;
  private firstLine = 0;

  constructor(
    private readonly header: Header,
    private readonly reading: Reading,
  ) {
    this.splitter = new CellSplitter(header.delimiter, header.padded);
    this.line = header.index + 1;
    const twice = header.names.find((name, i) => name !== '' && header.names.indexOf(name) < i);
    if (twice) throw reading.error(this.line, `two columns are named "${twice}"`);
  }

  push(text: string): Entry | undefined {
    const { splitter } = this;
    this.line++;
    if (splitter.open === undefined) this.firstLine = this.line;
    else if (splitter.open.length + text.length > LIMITS.recordLength) throw this.error(TOO_LONG);
    try {
      const cells = splitter.push(text);
      return cells && !cells.every(isBlank) ? this.entry(cells) : undefined;
    } catch (error) {
      if (!(error instanceof StrayQuote)) throw error;
      throw this.error('text follows a closing quote: write a quote inside a quoted cell as two');
    }
  }

  end(): void {
    if (this.splitter.open !== undefined)
      throw this.error('a quote opens here and never closes: is the file cut off?');
  }

  private entry(cells: readonly string[]): Entry {
    const { names, delimiter } = this.header;
    const { column } = this.reading;
    const named = names.findLastIndex(Boolean) + 1;
    if (!cells.slice(named).every(isBlank)) {
      const counts = `this row has ${cells.length} cells and the header ${named}`;
      throw this.error(`${counts}: put quotes around a cell that holds ${JSON.stringify(delimiter)}`);
    }
    if (cells.length <= names.indexOf(column))
      throw this.error(`this row ends before the column "${column}"`);
    const fields = Object.fromEntries(names.flatMap((name, i) => (name ? [[name, cells[i] ?? '']] : [])));
    return { fields, line: this.firstLine };
  }

  private error(reason: string): Error {
    return this.reading.error(this.firstLine, reason);
  }
}
