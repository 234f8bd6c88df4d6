// Streams the documents of files, folders and streams.
import { warnOfSlips } from '../common/options.js';
import { discard } from '../flow/closable.js';
import { batchSources, type DocumentBatch } from '../text/documents.js';
import type { Column } from '../text/field-batch.js';
import { columnsOf, documentPieces, keptIn } from './document-pieces.js';
import type { Fields } from './formats/fields.js';
import { type Input, isPath, nameOf, type Source, sourceFor, type Warn, warnersFor } from './input.js';
import { type DocumentRecord, READ_OPTIONS, type ReadDocumentsOptions } from './options.js';
import { type Piece, Records } from './records.js';

async function* batchesOf(
  pieces: AsyncIterable<Piece>,
  room: () => Buffer,
  warnerOf: (file: string) => Warn,
): AsyncGenerator<DocumentBatch<Fields>> {
  for await (const given of pieces) {
    const [piece, spare] = keptIn(room(), given);
    const records = new Records(piece, warnerOf(piece.reading.file));
    const made = new Map<number, Fields>();
    const documentAt = (index: number): Fields =>
      made.get(index) ?? (made.set(index, records.document(index)).get(index) as Fields);
    const { batch, count, textAt, error } = records.read(spare, documentAt);
    yield { batch, count, documentAt, textAt };
    if (error) throw error;
  }
}

/** A set or a generator of strings is a stream of text, but may be meant as a list of paths. */
function heedingPaths(source: Source, warnerOf: (file: string) => Warn): Source {
  if (isPath(source) || Symbol.asyncIterator in source) return source;
  async function* chunks(items: Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for (const item of items) {
      if (typeof item === 'string')
        warnerOf(nameOf(source))(
          undefined,
          'its strings are read as the text of one file: give paths in an array',
        );
      yield item;
    }
  }
  return chunks(source);
}

/**
 * Streams the documents of one or more inputs. Each file of a folder is one document, whose id is its
 * path there; with a `format`, each is a file of records instead. One that cannot be read gets a warning,
 * and its error comes after the last document.
 *
 * @throws InputError, which names the file, the line and the cause.
 */
export function readDocuments<const Field extends string = 'text'>(
  inputs: Input | readonly Input[],
  options: ReadDocumentsOptions<Field> = {},
): AsyncGenerator<DocumentRecord<Field>> {
  warnOfSlips(options, [...READ_OPTIONS, 'text']);
  const list: readonly Input[] = Array.isArray(inputs) ? inputs : [inputs];
  const warnerOf = warnersFor(options.onWarning);
  const stop = new AbortController();
  let isTaken = false;
  async function* pieces(ruleColumns?: readonly Column[]): AsyncGenerator<Piece> {
    const sources = list.map((input) => heedingPaths(sourceFor(input), warnerOf));
    yield* documentPieces(sources, { ...options, ruleColumns, stop: stop.signal });
  }
  function discardAll(): void {
    for (const input of list) discard(input);
    isTaken = true;
  }
  async function* oneByOne(): AsyncGenerator<Fields> {
    if (isTaken) return;
    isTaken = true;
    for await (const piece of pieces()) {
      const records = new Records(piece, warnerOf(piece.reading.file));
      for (let index = 0; index < records.view.count; index++) yield records.document(index);
    }
  }
  const documents = oneByOne();
  const end = documents.return.bind(documents);
  // A generator that never started has no chance to close what it was given.
  documents.return = (value) => {
    if (!isTaken) discardAll();
    return end(value);
  };
  batchSources.set(documents, {
    fields: columnsOf(options),
    batches(room, ruleColumns) {
      if (isTaken) return undefined;
      isTaken = true;
      return batchesOf(pieces(ruleColumns), room, warnerOf);
    },
    interrupt() {
      stop.abort();
      discardAll();
    },
  });
  return documents as AsyncGenerator<DocumentRecord<Field>>;
}
