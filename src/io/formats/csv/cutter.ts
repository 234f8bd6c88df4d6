// Cuts CSV with any of the usual delimiters, which it learns from the header.
import { NEWLINE, RETURN } from '../../bytes/newlines.js';
import { type Cutter, type CutterOptions, faultIn, Malformed, type Reading } from '../format.js';
import { NO_DELIMITER } from './cells.js';
import { hasReturnInRow, rowsEndInReturn } from './first-lines.js';
import { headerFor } from './rule-header.js';
import { type CsvLayout, Table } from './table.js';

const NO_ROWS: CsvLayout = {
  format: 'csv',
  delimiter: NO_DELIMITER,
  padded: false,
  quotes: 'csv',
  hasTabs: false,
  names: [],
  rows: new Int32Array(0),
  plainFrom: Infinity,
};

/** Returns how many there were. */
function returnsToNewlines(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(RETURN); at >= 0; at = bytes.indexOf(RETURN, at), count++) bytes[at] = NEWLINE;
  return count;
}

export function csvCutter(reading: Reading, options: CutterOptions, tabs: boolean): Cutter<CsvLayout> {
  let table: Table | undefined;
  let endInReturn: boolean | undefined;
  /** It goes with the first bytes that are used. */
  let head: CsvLayout['head'];
  return (bytes, last, note) => {
    endInReturn ??= rowsEndInReturn(bytes, last);
    if (endInReturn === undefined) return { used: 0, layout: NO_ROWS };
    if (endInReturn && !table && hasReturnInRow(bytes, last))
      note(
        0,
        'each CR is taken to end a row, though the file has LF too: if the CRs stand inside rows, remove them',
      );
    const addedLines = endInReturn ? returnsToNewlines(bytes) : 0;
    const fault = faultIn(() => {
      const header = table
        ? undefined
        : headerFor(bytes, last, reading, { expected: options.header, tabs }, note);
      if (!header) return;
      const twice = header.names.find((name, i) => name !== '' && header.names.indexOf(name) < i);
      if (twice) throw new Malformed(header.line.start, `two columns are named "${twice}"`);
      table = new Table(header, reading, options.quotes, tabs);
      head = { end: header.line.end, endInReturn: endInReturn === true };
    });
    if (!table) return { used: 0, layout: NO_ROWS, fault, addedLines };
    const cut = table.cut(bytes, head?.end ?? 0, last, note);
    const layout = head ? { ...cut.layout, head } : cut.layout;
    if (cut.used > 0) head = undefined;
    return { used: cut.used, fault: cut.fault, layout, addedLines };
  };
}
