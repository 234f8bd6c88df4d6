// The pieces of all the files, folders and streams that hold documents.
import { join } from 'node:path';
import { filesIn, isFolder, readWhole } from './bytes/folder.js';
import { requiringColumns } from './columns.js';
import type { Reading } from './formats/format.js';
import { nameOf, type Source, warnerFor } from './input.js';
import type { ReadDocumentsOptions } from './options.js';
import { readPieces } from './pieces.js';
import type { Piece } from './records.js';

export function columnsOf({ text = 'text' }: ReadDocumentsOptions): string[] {
  const columns = [...new Set([text].flat())];
  if (columns.length === 0) throw new TypeError('text must name at least one field');
  return columns;
}

export async function* documentPieces(
  sources: readonly Source[],
  options: ReadDocumentsOptions,
): AsyncGenerator<Piece> {
  const columns = columnsOf(options);
  const readingOf = (source: Source): Reading => ({
    file: nameOf(source),
    side: 'documents',
    columns,
    synonyms: [],
  });
  const recordsOf = (source: Source): AsyncGenerator<Piece> => {
    const warn = warnerFor(nameOf(source), options.onWarning);
    return requiringColumns(readPieces(source, readingOf(source), options, warn, 'lenient'), warn);
  };
  // A misspelled last file should not show only after hours on the others.
  const folders: boolean[] = [];
  for (const source of sources)
    folders.push(typeof source === 'string' && source !== '-' && (await isFolder(source)));
  for (const [i, source] of sources.entries()) {
    if (!folders[i]) yield* recordsOf(source);
    else {
      for await (const id of filesIn(String(source))) {
        const path = join(String(source), id);
        if (options.format) yield* recordsOf(path);
        else {
          const text = await readWhole(path, options.encoding, warnerFor(path, options.onWarning));
          const layout = { format: 'objects', fields: [{ id, path, [columns[0]]: text }] } as const;
          yield { reading: readingOf(path), bytes: Buffer.alloc(0), line: 1, layout };
        }
      }
    }
  }
}

/** A piece whose bytes stay valid, at the start of `room` if they fit, and what is left of that, aligned for quick copies. */
export function keptIn(room: Buffer, piece: Piece): [Piece, Buffer] {
  const { length } = piece.bytes;
  if (length > room.length) return [{ ...piece, bytes: Buffer.from(piece.bytes) }, room];
  piece.bytes.copy(room);
  return [{ ...piece, bytes: room.subarray(0, length) }, room.subarray((length + 7) & ~7)];
}
