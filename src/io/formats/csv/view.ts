// The rows of a piece of CSV.
import { addEscaped } from '../escapes.js';
import type { Fields } from '../fields.js';
import type { Reading, View } from '../format.js';
import { CELL_WORDS, cellText } from './cells.js';
import { rewriteCell } from './rewrite.js';
import type { CsvLayout } from './table.js';

export function csvView(bytes: Buffer, { columns }: Reading, layout: CsvLayout): View {
  const { names, rows } = layout;
  const stride = 1 + CELL_WORDS * names.length;
  // A blank file has no names, and no rows.
  const column = Math.max(0, names.indexOf(columns[0]));
  const first = 1 + CELL_WORDS * column;
  const empty: Fields = Object.fromEntries(names.filter(Boolean).map((name) => [name, null]));
  return {
    count: rows.length / stride,
    startOf: (index) => rows[stride * index],
    fields(index, withText) {
      const fields = { ...empty };
      for (let i = 0, at = stride * index + 1; i < names.length; i++, at += CELL_WORDS)
        if (names[i] && (withText || i !== column)) fields[names[i]] = cellText(bytes, rows, at);
      return fields;
    },
    addTexts: (batch, plainly) => addEscaped(batch, bytes, 'quotes', { spans: rows, first, stride }, plainly),
    rewrite(index, text, parts, script) {
      const end = rows[stride * (index + 2)] ?? bytes.length;
      rewriteCell({ bytes, layout, at: stride * index, end }, column, text, parts, script);
    },
  };
}
