// The rows of a piece of CSV.
import { NONE } from '../../../common/int-list.js';
import { addEscaped, Written } from '../escapes.js';
import { type Fields, fieldOf } from '../fields.js';
import type { Reading, View } from '../format.js';
import { CELL_WORDS, cellText } from './cells.js';
import { rewriteCell } from './rewrite.js';
import type { CsvLayout } from './table.js';

export function csvView(bytes: Buffer, { columns }: Reading, layout: CsvLayout): View {
  const { names, rows } = layout;
  const stride = 1 + CELL_WORDS * names.length;
  // A blank file has no names and no rows, and one for rules may lack the column.
  const column = names.indexOf(columns[0]);
  const first = 1 + CELL_WORDS * Math.max(0, column);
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
    addFields(batch) {
      const places = Object.fromEntries(names.flatMap((name, i) => (name ? [[name, i]] : [])));
      for (const target of batch.columns) {
        const place = fieldOf(places, target.column.name);
        if (typeof place !== 'number') continue;
        for (let index = 0, at = 1 + CELL_WORDS * place; at < rows.length; index++, at += stride) {
          if (rows[at + 2] === Written.AsItIs) target.addBytes(index, bytes, rows[at], rows[at + 1], NONE);
          else target.add(index, cellText(bytes, rows, at), NONE);
        }
      }
      batch.count = rows.length / stride;
      return true;
    },
    rewrite(index, text, parts, script) {
      const end = rows[stride * (index + 2)] ?? bytes.length;
      rewriteCell({ bytes, layout, at: stride * index, end }, column, text, parts, script);
    },
  };
}
