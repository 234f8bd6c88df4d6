// Whether a table that is read as one column has more.
import type { Note, Reading } from '../format.js';
import { type Header, headerAt } from './header.js';

/** A title, and what follows it above the header, take no more rows. */
const FIRST_ROWS = 5;

export const COULD_BE_HEADER =
  'this row could be the header, but is read as a record: if a title stands above it, remove that';

/** Sees the rows of a table in turn, each from `start` to `end`, and warns. */
export type RowWatcher = (bytes: Buffer, start: number, end: number, note: Note) => void;

export function loneColumnWatcher({ names, line }: Header, reading: Reading): RowWatcher | undefined {
  if (names.filter(Boolean).length > 1 || line.text === '') return undefined;
  let [seen, firstNumber] = [0, Number.NaN];
  return (bytes, start, end, note) => {
    if (++seen > FIRST_ROWS) return;
    const text = bytes.toString('utf8', start, end).trimEnd();
    const header = headerAt({ text, start, end }, reading);
    const isProse = header?.padded && header.names.some((name) => name.includes(' '));
    if (header && !isProse && text !== line.text) note(start, COULD_BE_HEADER);
    const number = Number(/^("?)([012])\1[,;\t]/.exec(text)?.[2]);
    if (seen === 1) firstNumber = number;
    if (seen === 2 && names.length === 1 && number === firstNumber + 1)
      note(
        start,
        'the rows seem to start with their numbers, which are read as text, since the header has one name: add a name for them',
      );
  };
}
