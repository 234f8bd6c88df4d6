// The documents that a command is given.
import { statSync } from 'node:fs';
import type { Text } from '../common/types.js';
import { fieldOf } from '../io/formats/format.js';
import { FORMATS, type ReadDocumentsOptions, type ReadOptions } from '../io/options.js';
import { readDocuments } from '../io/read-documents.js';
import { type Piece, Records } from '../io/records.js';
import { choice, type Flags, type Invocation, UsageError } from './arguments.js';
import { warn } from './terminal.js';

/** A column that this many documents lack is probably misspelled. */
const DOCUMENTS_TO_FIND_COLUMN = 1000;

export function readOptions(flags: Flags): ReadOptions {
  return {
    encoding: flags.encoding,
    header: !flags['no-header'],
    quotes: choice(flags, 'quotes', ['csv', 'text']),
    onWarning: ({ message }) => warn(message),
  };
}

export function documentOptions(flags: Flags): ReadDocumentsOptions {
  return { ...readOptions(flags), text: flags.text, format: choice(flags, 'input-format', FORMATS) };
}

export function documentPaths({ patterns, documents, flags }: Invocation): readonly string[] {
  if ((patterns.length > 0 || flags.regexp) && documents.length === 0 && process.stdin.isTTY)
    throw new UsageError('name the documents, or pipe them in');
  const paths = documents.length > 0 ? documents : ['-'];
  if ([...patterns, ...paths].filter((path) => path === '-').length > 1)
    throw new UsageError('standard input can be read only once');
  return paths;
}

/** The bytes of those that are files. Those that are not there are reported when they are read. */
export function knownSize(paths: readonly string[]): number {
  try {
    return paths.reduce((sum, path) => sum + (path === '-' ? 0 : statSync(path).size), 0);
  } catch {
    return 0;
  }
}

/** The texts of the first documents, up to about `length` in all, and whether that is all of them. */
export async function readTexts(
  paths: readonly string[],
  flags: Flags,
  length: number,
): Promise<[Text[], boolean]> {
  const texts: Text[] = [];
  let total = 0;
  for await (const document of readDocuments(paths, documentOptions(flags))) {
    if (total > length) return [texts, false];
    for (const field of flags.text ?? ['text']) {
      const text = document[field] as Text | null;
      if (text !== null) texts.push(text);
      // A text costs memory even when it is short.
      total += (text?.length ?? 0) + 32;
    }
  }
  return [texts, true];
}

/** Passes `pieces` on. A field that no document has is an error in a short input, and a warning in a long one. */
export async function* checkingFields(
  pieces: AsyncIterable<Piece>,
  names: readonly string[],
): AsyncGenerator<Piece> {
  let missing = names.filter((name) => !['id', 'file', 'line'].includes(name));
  let count = 0;
  for await (const piece of pieces) {
    // A malformed record is reported in its place among the rows.
    const records = missing.length > 0 ? new Records(piece) : undefined;
    const sound = records ? records.texts(Buffer.alloc(0)).batch.count / piece.reading.columns.length : 0;
    for (let index = 0; records && index < sound && missing.length > 0; index++) {
      const document = records.document(index);
      missing = missing.filter((name) => fieldOf(document, name) === undefined);
      if (++count < DOCUMENTS_TO_FIND_COLUMN) continue;
      for (const name of missing.splice(0))
        warn(`none of the first ${count} documents has the field "${name}"`);
    }
    yield piece;
  }
  if (count > 0 && missing.length > 0) throw new Error(`no document has the field "${missing[0]}"`);
}
