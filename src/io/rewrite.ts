// Rewrites the texts of a file, and keeps every other byte.
import type { Batch } from '../text/batch.js';
import { decodeWhole } from './bytes/encoding.js';
import { lineEnds } from './bytes/newlines.js';
import { markLength, RETURN } from './bytes/text.js';
import { requiringColumns } from './columns.js';
import type { Reading, View } from './formats/format.js';
import { nameOf, type Source, warnerFor } from './input.js';
import { InputError } from './input-error.js';
import type { ReadOptions } from './options.js';
import { readPieces } from './pieces.js';
import { type Piece, Records } from './records.js';

/** Gives [its index, its new bytes] for each text of a batch that changes, in order. */
export type Change = (batch: Batch) => Iterable<readonly [number, Buffer]>;

type Edit = ReturnType<NonNullable<View['respell']>>;

/** Each line is a text, without its line end or a byte-order mark. */
function lineEdits({ bytes, line }: Piece, change: Change): Edit[] {
  const ends = lineEnds(bytes);
  const starts = ends.map((_, i) => (i > 0 ? ends[i - 1] + 1 : line === 1 ? markLength(bytes) : 0));
  for (let i = 0; i < ends.length; i++) if (ends[i] > starts[i] && bytes[ends[i] - 1] === RETURN) ends[i]--;
  return Array.from(change({ bytes, starts, ends, count: ends.length }), ([i, text]) => ({
    start: starts[i],
    end: ends[i],
    bytes: text,
  }));
}

function fieldEdits(piece: Piece, change: Change): Edit[] {
  const records = new Records(piece);
  const { batch, error } = records.texts(Buffer.alloc(0));
  if (error) throw error;
  const { respell } = records.view;
  if (!respell)
    throw new InputError(
      piece.reading.file,
      undefined,
      'a field can be rewritten only in JSON Lines, CSV or TSV, or in a JSON array',
    );
  return Array.from(change(batch), ([index, text]) => respell(index, text));
}

function spliced(bytes: Buffer, edits: readonly Edit[]): Buffer {
  if (edits.length === 0) return bytes;
  const parts = edits.flatMap((edit, i) => [bytes.subarray(edits[i - 1]?.end ?? 0, edit.start), edit.bytes]);
  return Buffer.concat([...parts, bytes.subarray(edits[edits.length - 1].end)]);
}

/** From UTF-8 back to the file's own encoding: UTF-16, or a code page of single bytes. */
function encoded(bytes: Buffer, { encoding, reading }: Piece): Buffer {
  if (!encoding) return bytes;
  const text = bytes.toString();
  if (encoding.startsWith('utf-16'))
    return encoding === 'utf-16le' ? Buffer.from(text, 'utf16le') : Buffer.from(text, 'utf16le').swap16();
  const refuse = (what: string): InputError =>
    new InputError(
      reading.file,
      undefined,
      `${what} cannot be written as ${encoding}: convert the file to UTF-8 first`,
    );
  const chars = /^(?:gb|big5|euc|shift|iso-2022)/.test(encoding)
    ? undefined
    : decodeWhole(Buffer.from([...Array(256).keys()]), encoding);
  if (!chars) throw refuse('text');
  const inLatin1 = text.replace(/[^\0-\x7f]/gu, (char) => {
    if (char === '\ufffd' || !chars.includes(char)) throw refuse(JSON.stringify(char));
    return String.fromCharCode(chars.indexOf(char));
  });
  return Buffer.from(inLatin1, 'latin1');
}

/** Without a `field`, the texts are the lines. Each result is valid until the next is asked for. */
export async function* rewrite(
  source: Source,
  field: string | undefined,
  options: ReadOptions,
  change: Change,
): AsyncGenerator<Buffer> {
  const reading: Reading = {
    file: nameOf(source),
    side: 'documents',
    columns: [field ?? 'text'],
    synonyms: [],
  };
  const warn = warnerFor(reading.file, options.onWarning);
  const pieces = readPieces(
    source,
    reading,
    field === undefined ? { ...options, format: 'lines' } : options,
    warn,
    'exact',
  );
  for await (const piece of field === undefined ? pieces : requiringColumns(pieces, warn))
    yield encoded(spliced(piece.bytes, (field === undefined ? lineEdits : fieldEdits)(piece, change)), piece);
}
