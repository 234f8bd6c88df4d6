// Holds back the first records of a file until one has the column, so that a wrong name gives an error and no rows.
import { type Fields, FLAGS, fieldOf } from './formats/format.js';
import { parseExactly, toRecord } from './formats/json.js';
import type { Warn } from './input.js';
import { InputError } from './input-error.js';
import { type Piece, Records } from './records.js';

/** After this many records without the column, they flow all the same. */
const MAX_HELD = 1000;

/** The records inside a file's one JSON object: those of its only list, or for patterns, its names and values. */
function unwrapped({ bytes, reading, layout }: Piece, warn: Warn): Fields[] | undefined {
  if (layout.format !== 'json' && layout.format !== 'jsonl') return undefined;
  const text =
    layout.format === 'json' ? bytes.toString('utf8', layout.starts[0], layout.ends[0]) : bytes.toString();
  const entries = Object.entries(parseExactly(text) as Fields);
  const [column] = reading.columns;
  const hasColumn = (record: Fields | undefined): boolean => fieldOf(record, column) !== undefined;
  const lists = entries.flatMap(([name, value]) => {
    const records = Array.isArray(value) ? value.map((item) => toRecord(item, reading)) : [];
    return records.some(hasColumn) && records.every(Boolean) ? [{ name, records: records as Fields[] }] : [];
  });
  if (lists.length === 1) {
    warn(
      undefined,
      `it is one object without the field "${column}", so its list "${lists[0].name}" is read as the records`,
    );
    return lists[0].records;
  }
  const named = entries.map(([id, value]) => ({ id, ...toRecord(value, reading) }));
  if (
    reading.side !== 'patterns' ||
    named.length === 0 ||
    !named.every(hasColumn) ||
    named.some(({ id }) => id === 'id')
  )
    return undefined;
  warn(
    undefined,
    `it is one object without the field "${column}", so its names are read as ids and its values as patterns`,
  );
  return named;
}

export async function* requiringColumns(pieces: AsyncIterable<Piece>, warn: Warn): AsyncGenerator<Piece> {
  const held: Piece[] = [];
  let missing: readonly string[] | undefined;
  let first: { piece: Piece; line: number; names: string[] } | undefined;
  let count = 0;
  for await (const piece of pieces) {
    missing ??= piece.reading.columns;
    const records: Records | undefined = missing.length > 0 ? new Records(piece) : undefined;
    for (let index = 0; records && index < records.view.count && missing.length > 0; index++, count++) {
      const fields = records.fields(index);
      first ??= {
        piece: { ...piece, bytes: Buffer.from(piece.bytes) },
        line: records.lineOf(index),
        names: Object.keys(fields),
      };
      missing = missing.filter((column) => fieldOf(fields, column) === undefined);
    }
    if (missing.length > 0 && count < MAX_HELD) held.push({ ...piece, bytes: Buffer.from(piece.bytes) });
    else yield* [...held.splice(0), piece];
  }
  if (!first || !missing?.length) return yield* held;
  const { piece, line, names } = first;
  const fields = count === 1 ? unwrapped(piece, warn) : undefined;
  if (fields) return yield { ...piece, line, layout: { format: 'objects', fields } };
  const { file, side } = piece.reading;
  const has = names.map((name) => JSON.stringify(name)).join(', ') || 'none';
  throw new InputError(
    file,
    line,
    `no record has the field "${missing[0]}" (the first has ${has}): name it with ${FLAGS[side].column}`,
  );
}
