// The rows of a piece of CSV.
import { addEscaped } from '../escapes.js';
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
    rewrite(index, text, parts, script) {
      const end = rows[stride * (index + 2)] ?? bytes.length;
      rewriteCell({ bytes, layout, at: stride * index, end }, column, text, parts, script);
    },
  };
}
