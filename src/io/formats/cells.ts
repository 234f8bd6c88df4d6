/** Stands for the delimiter of a file with one column. No line holds it, so nothing is split. */
export const NO_DELIMITER = '\n';

/** A closing quote is followed by more text. */
export class StrayQuote extends Error {}

/** Splits the lines of a CSV file into rows of cells, with quotes as in RFC 4180. */
export class CellSplitter {
  private cells: string[] = [];
  /** The text so far of a quoted cell that has not closed on its line. */
  open: string | undefined;

  /** With `padded`, the spaces around cells are layout and not text. */
  constructor(
    private readonly delimiter: string,
    private readonly padded = false,
  ) {}

  /** The row that this line completes, or undefined while a quoted cell stays open. */
  push(line: string): string[] | undefined {
    for (let at = this.cell(line, 0); at < line.length; at = this.cell(line, at + 1));
    if (this.open !== undefined) return undefined;
    const { cells } = this;
    this.cells = [];
    return cells;
  }

  /** Reads the cell from `from`, or the rest of the open one, and returns where it ends. */
  private cell(line: string, from: number): number {
    const { open, delimiter } = this;
    const start = open === undefined ? this.skipPadding(line, from) : from;
    if (open !== undefined || line[start] === '"') {
      const textStart = open === undefined ? start + 1 : start;
      const close = closingQuote(line, textStart);
      const text = (open ?? '') + line.slice(textStart, close).replaceAll('""', '"');
      this.open = close === line.length ? `${text}\n` : undefined;
      if (close === line.length) return close;
      let end = close + 1;
      while (line[end] === ' ') end++;
      if (end === line.length || line[end] === delimiter) {
        this.cells.push(text);
        return end;
      }
      // Files with tabs or one column are often written with no quoting at all.
      if (open !== undefined || (delimiter !== '\t' && delimiter !== NO_DELIMITER)) throw new StrayQuote();
    }
    const next = line.indexOf(delimiter, start);
    const text = line.slice(start, next < 0 ? undefined : next);
    this.cells.push(this.padded ? text.trimEnd() : text);
    return start + text.length;
  }

  private skipPadding(line: string, from: number): number {
    let at = from;
    while (this.padded && line[at] === ' ') at++;
    return at;
  }
}

/** The first quote from `start` that is not doubled, or the line's length. */
function closingQuote(line: string, start: number): number {
  let at = line.indexOf('"', start);
  while (at >= 0 && line[at + 1] === '"') at = line.indexOf('"', at + 2);
  return at < 0 ? line.length : at;
}
