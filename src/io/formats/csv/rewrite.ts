// Writes the new text of a cell, with the quotes that it needs to be read back.
import { IntList } from '../../../common/int-list.js';
import { joined, type Parts, respelling } from '../../../common/parts.js';
import { Fault } from '../../input-error.js';
import type { ScriptWriter } from '../../script.js';
import { Shifts } from '../../text/shifts.js';
import { Written } from '../escapes.js';
import { CELL_WORDS, cellText, NO_DELIMITER, QUOTE, splitRow } from './cells.js';
import { needsQuoting, opensQuote } from './quoting.js';
import type { CsvLayout } from './table.js';

/** The row whose words start at `at` in the layout's rows. Up to `end` comes the next too, on which its reading may hang. */
interface Row {
  readonly bytes: Buffer;
  readonly layout: CsvLayout;
  readonly at: number;
  readonly end: number;
}

/** A cell's bytes, with its quotes if it has them. */
interface Cell {
  readonly column: number;
  readonly start: number;
  readonly end: number;
  readonly isQuoted: boolean;
}

const doubled = (text: string): string => text.replaceAll('"', '""');

/** Whether any reader would need quotes for the new `text`. Some split a lone column at a comma or a semicolon. */
function callsForQuotes(text: string, { delimiter, quotes, hasTabs }: CsvLayout): boolean {
  if (/[\n\r]/.test(text) || (quotes === 'csv' && text.includes('"'))) return true;
  if (delimiter !== NO_DELIMITER) return text.includes(String.fromCharCode(delimiter));
  return (hasTabs ? /\t/ : /[,;\t]/).test(text);
}

/** Whether the row gives the same cells, but `text` for this one, if it is written with quotes or without. */
function readsBack({ bytes, layout, at, end }: Row, cell: Cell, text: string, quoted: boolean): boolean {
  const { rows, names, quotes } = layout;
  const spelled = Buffer.from(quoted ? `"${doubled(text)}"` : text);
  const row = Buffer.concat([bytes.subarray(rows[at], cell.start), spelled, bytes.subarray(cell.end, end)]);
  const cells = new IntList();
  let rowEnd = splitRow(row, 0, layout, quotes === 'csv', cells);
  if (quotes === 'whereNeeded' && opensQuote(row, cells, 0) && needsQuoting(row, 0, true, layout)) {
    cells.length = 0;
    rowEnd = splitRow(row, 0, layout, true, cells);
  }
  const textAt = (word: number): string => (word < cells.length ? cellText(row, cells.values, word) : '');
  const wanted = (i: number): string =>
    i === cell.column ? text : cellText(bytes, rows, at + 1 + CELL_WORDS * i);
  return rowEnd >= 0 && names.every((_, i) => textAt(CELL_WORDS * i) === wanted(i));
}

function putsSome(parts: Parts, test: (text: string) => boolean): boolean {
  let found = false;
  parts({ keep() {}, put: (text) => (found ||= test(text)) });
  return found;
}

/** A cell keeps its form where it can. */
function takesQuotes(row: Row, cell: Cell, old: Buffer, parts: Parts): boolean {
  const { layout, bytes } = row;
  // A quote that is text could be closed by a new one.
  const cells = { values: layout.rows, length: row.at + 1 + CELL_WORDS * layout.names.length };
  const isRegular = layout.quotes === 'csv' && !opensQuote(bytes, cells, row.at + 1);
  if (cell.isQuoted && isRegular) return true;
  const mustQuote = putsSome(parts, (text) => callsForQuotes(text, layout));
  if (mustQuote && isRegular) return true;
  const [text, start] = [joined(old, parts), layout.rows[row.at]];
  const seemsEmpty = layout.names.length === 1 && !/\S/.test(text);
  const isSimple = !mustQuote && !seemsEmpty && !(layout.padded && /^ |[ \t]$/.test(text));
  if (isSimple && !text.includes('"') && (isRegular || !bytes.subarray(start, row.end).includes(QUOTE)))
    return false;
  // Quoting a cell would change how a file's other quotes are read.
  const mayQuote = cell.isQuoted || (layout.quotes !== 'text' && start < layout.plainFrom);
  // A program that quotes its cells would have quoted one with a quote.
  const isPlain = layout.quotes === 'whereNeeded' && old.includes(QUOTE);
  const prefersQuotes = cell.isQuoted || mustQuote || seemsEmpty || (text[0] === '"' && !isPlain);
  // A lone column is never split here, so a tab would read back.
  const mayStayBare = !mustQuote || !(layout.hasTabs ? /[\t\n\r]/ : /[\n\r]/).test(text);
  const choice = (prefersQuotes ? [true, false] : [false, true])
    .filter((quoted) => (quoted ? mayQuote : mayStayBare))
    .find((quoted) => readsBack(row, cell, text, quoted));
  if (choice !== undefined) return choice;
  throw new Fault(
    'the new text would break this row, in which quotes are read as text: if they are quoting, give --quotes csv',
  );
}

/** `parts` give the new text from the `old` one. @throws Fault */
export function rewriteCell(row: Row, column: number, old: Buffer, parts: Parts, script: ScriptWriter): void {
  const { bytes, layout, at } = row;
  const word = at + 1 + CELL_WORDS * column;
  const [start, end, written] = [layout.rows[word], layout.rows[word + 1], layout.rows[word + 2]];
  const isQuoted = start > layout.rows[at] && bytes[start - 1] === QUOTE;
  const cell = { column, start: start - Number(isQuoted), end: end + Number(isQuoted), isQuoted };
  const shifts = new Shifts(start);
  for (let quote = start; written === Written.Escaped; quote += 2) {
    quote = bytes.indexOf(QUOTE, quote);
    if (quote >= end) break;
    shifts.add(quote, quote + 2, 1);
  }
  const quoted = takesQuotes(row, cell, old, parts);
  const notation = { place: shifts.place, escape: quoted ? doubled : String };
  if (quoted === isQuoted) script.splice(start, end, parts, notation);
  else script.splice(cell.start, cell.end, respelling('"', old, parts), notation, quoted ? '"' : '');
}
