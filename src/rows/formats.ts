// How cells are spelled in each format of output.

import { type Cell, cellJson, cellText } from '../common/cells.js';
import { visible } from '../common/display.js';

export interface Spelling {
  readonly header: string;
  /** A cell, with all that goes before it on its line. */
  cell(column: number, value: Cell): string;
  readonly end: string;
}

function jsonLines(columns: readonly string[], terminal: boolean): Spelling {
  const keys = columns.map((name, i) => `${i === 0 ? '{' : ','}${JSON.stringify(name)}:`);
  const cell = (column: number, value: Cell): string => keys[column] + cellJson(value);
  return { header: '', cell: terminal ? (column, value) => visible(cell(column, value)) : cell, end: '}\n' };
}

/** Such as -8,99, -1,207.00, -$5.00, +3 % or -1e-7. Nothing in it can be run. */
const SIGNED_NUMBER =
  /^ *[-+] ?(?:\p{Sc}\p{Zs}?)?(?:\d+(?:[.,'’\p{Zs}]\d{3}|,\d\d)*(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?(?:\p{Zs}?[\p{Sc}%])? *$/u;

/** A dot or a comma that stands twice parts groups, as it does not in +1.800.555.1234. */
const ODD_GROUP = /([.,]).*\1(?!\d{3}(?!\d)|\d\d,)/;

/** A longer text is no number, and would cost that expression much stack. */
const MAX_NUMBER_LENGTH = 400;

/** Whether a spreadsheet would run `text`. */
function isFormula(text: string): boolean {
  return (
    /^(?:\s*[=+\-@]|[\t\r])/.test(text) &&
    (text.length > MAX_NUMBER_LENGTH || !SIGNED_NUMBER.test(text) || ODD_GROUP.test(text))
  );
}

function separated(columns: readonly string[], terminal: boolean, delimiter: string): Spelling {
  const needsQuotes = delimiter === ',' ? /[",;\t\n\r]/ : /["\t\n\r]/;
  const cell = (column: number, value: Cell): string => {
    let text = cellText(value);
    // The apostrophe is a spreadsheet's own mark for plain text.
    if (isFormula(text)) text = `'${text}`;
    if (terminal) text = visible(text);
    return (
      (column > 0 ? delimiter : '') + (needsQuotes.test(text) ? `"${text.replaceAll('"', '""')}"` : text)
    );
  };
  return { header: `${columns.map((name, column) => cell(column, name)).join('')}\n`, cell, end: '\n' };
}

export function spellingFor(
  format: 'jsonl' | 'csv' | 'tsv',
  columns: readonly string[],
  terminal: boolean,
): Spelling {
  return format === 'jsonl'
    ? jsonLines(columns, terminal)
    : separated(columns, terminal, format === 'csv' ? ',' : '\t');
}
