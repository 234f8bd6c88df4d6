import { join } from 'node:path';
import { filesIn, isFolder, readWhole } from './bytes/folder.js';
import { type ReadOptions, readEntries } from './formats/entries.js';
import { type Fields, Reading } from './formats/format.js';
import { type Input, nameOf } from './input.js';

/** A record's fields. The text field is always there: a string, null, or the bytes of a binary file. */
export type DocumentRecord = Fields;

export interface ReadDocumentsOptions extends ReadOptions {
  /** The field that holds the text. Default 'text'. */
  text?: string;
}

/** This many records without a text wait for one with, so that a wrong field gives an error and no rows. */
const MAX_HELD = 1000;

/**
 * Streams the documents of one or more inputs. Each file of a folder is one document, whose id is its
 * path there; with a `format`, each is a file of records instead.
 *
 * @throws InputError, which names the file, the line and the cause.
 */
export async function* readDocuments(
  inputs: Input | readonly Input[],
  options: ReadDocumentsOptions = {},
): AsyncGenerator<DocumentRecord> {
  const list: readonly Input[] = Array.isArray(inputs) ? inputs : [inputs];
  // A misspelled last file should not show only after hours on the others.
  const folders: boolean[] = [];
  for (const input of list)
    folders.push(typeof input === 'string' && input !== '-' && (await isFolder(input)));
  for (const [i, input] of list.entries()) {
    if (!folders[i]) yield* readRecords(input, options);
    else {
      for await (const id of filesIn(String(input))) {
        const path = join(String(input), id);
        if (options.format) yield* readRecords(path, options);
        else yield { id, path, [options.text ?? 'text']: await readWhole(path, options.encoding) };
      }
    }
  }
}

async function* readRecords(input: Input, options: ReadDocumentsOptions): AsyncGenerator<DocumentRecord> {
  const reading = new Reading(nameOf(input), options.text ?? 'text', '--text');
  const { column } = reading;
  const held: Fields[] = [];
  let first: { line: number; names: string[] } | undefined;
  let seen = false;
  for await (const entries of readEntries(input, reading, options)) {
    for (const { fields, line } of entries) {
      first ??= { line, names: Object.keys(fields) };
      if (Object.hasOwn(fields, column)) seen = true;
      else fields[column] = null;
      if (fields[column] !== null && typeof fields[column] !== 'string') {
        throw reading.error(line, `the field "${column}" must be a string or null`);
      }
      if (!seen && held.push(fields) < MAX_HELD) continue;
      if (held.length > 0) yield* held.splice(0);
      if (seen) yield fields;
    }
  }
  if (first && !seen) {
    const names = first.names.map((name) => JSON.stringify(name)).join(', ') || 'none';
    throw reading.error(
      first.line,
      `no record has the field "${column}" (the first has ${names}): name it with --text`,
    );
  }
}
