// The pieces of all the files, folders and streams that hold documents.
import { copyBytes } from '../text/copy.js';
import { requiringColumns } from './columns.js';
import { filesIn, isFolder, type OutputFiles, Remark } from './folder.js';
import { seemingFormat } from './formats/detect.js';
import type { Reading } from './formats/format.js';
import { contentField } from './formats/whole-file.js';
import { nameOf, type Source, warnerFor } from './input.js';
import { InputError, isUnreadable } from './input-error.js';
import type { ReadDocumentsOptions } from './options.js';
import { readPieces } from './pieces.js';
import type { Piece } from './records.js';
import type { Original } from './text/original.js';
import type { TextOptions } from './text/read-text.js';
import { readWhole } from './text/whole.js';

export interface DocumentOptions
  extends ReadDocumentsOptions,
    Pick<Reading, 'blankLines' | 'expectsFields' | 'ruleColumns'> {
  readonly output?: OutputFiles;
  readonly stop?: TextOptions['stop'];
  /** Hears of each file of a folder that cannot be read. Default: a warning, and an error after the last document. */
  readonly onUnreadable?: (error: InputError) => void;
}

export function columnsOf({ text = 'text' }: ReadDocumentsOptions): string[] {
  const columns = [...new Set([text].flat())];
  if (columns.length === 0) throw new TypeError('text must name at least one field');
  return columns;
}

function readingOf(source: Source, options: DocumentOptions): Reading {
  const { blankLines, expectsFields, ruleColumns } = options;
  return {
    file: nameOf(source),
    side: 'documents',
    columns: columnsOf(options),
    synonyms: [],
    ruleColumns,
    blankLines,
    expectsFields,
  };
}

/** Those of one file of records. With an `original` to rewrite, no bytes are refused, since they all stay. */
export function recordPieces(
  source: Source,
  options: DocumentOptions,
  original?: Original,
): AsyncGenerator<Piece> {
  const warn = warnerFor(nameOf(source), options.onWarning);
  const refusing = original ? 'nothing' : 'odd files';
  return requiringColumns(
    readPieces(source, readingOf(source, options), options, { warn, refusing, original, stop: options.stop }),
    warn,
  );
}

async function* folderPieces(
  folder: string,
  options: DocumentOptions,
  onUnreadable: (error: InputError) => void,
): AsyncGenerator<Piece> {
  const warn = warnerFor(folder, options.onWarning);
  const binary = new Remark('not text in a known encoding, and searched as plain bytes');
  const records = new Remark(
    'likely to hold records, but read whole and not by a field',
    ': --input-format reads the records',
  );
  for (const file of filesIn(folder, warn, options.output)) {
    if (file instanceof InputError) {
      onUnreadable(file);
      continue;
    }
    const { id, path } = file;
    try {
      if (options.format) yield* recordPieces(path, options);
      else {
        const { bytes, isText } = await readWhole(
          path,
          options.encoding,
          warnerFor(nameOf(path), options.onWarning),
        );
        const reading = readingOf(path, options);
        if (!isText && contentField(reading)) binary.add(id);
        if (options.text !== undefined && isText && seemingFormat(id, bytes)) records.add(id);
        yield { reading, bytes, line: 1, layout: { format: 'file', id, isText } };
      }
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      onUnreadable(error);
    }
  }
  binary.tell(warn);
  records.tell(warn);
}

export async function* documentPieces(
  sources: readonly Source[],
  options: DocumentOptions,
): AsyncGenerator<Piece> {
  let firstUnreadable: InputError | undefined;
  const keep = (error: InputError): void => {
    firstUnreadable ??= error;
    warnerFor(error.file, options.onWarning)(error.line, error.reason);
  };
  // A misspelled last file should not show only after hours on the others.
  const folders = sources.map((source) => typeof source === 'string' && source !== '-' && isFolder(source));
  for (const [i, source] of sources.entries())
    yield* folders[i]
      ? folderPieces(String(source), options, options.onUnreadable ?? keep)
      : recordPieces(source, options);
  if (firstUnreadable) throw firstUnreadable;
}

/** A piece whose bytes stay valid, at the start of `room` if they fit, and what is left of that, aligned for quick copies. */
export function keptIn(room: Buffer, piece: Piece): [Piece, Buffer] {
  const { length } = piece.bytes;
  if (length > room.length) return [{ ...piece, bytes: Buffer.from(piece.bytes) }, room];
  copyBytes(piece.bytes, room);
  return [{ ...piece, bytes: room.subarray(0, length) }, room.subarray((length + 7) & ~7)];
}
