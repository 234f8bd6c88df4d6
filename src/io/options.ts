// The options and results of the readers. They lean on nothing of Node's, so users need no @types/node.
import type { Text } from '../common/types.js';
import type { InputWarning } from './input.js';

/** The formats of files of records. */
export const FORMATS: readonly Format[] = ['jsonl', 'json', 'csv', 'tsv', 'lines', 'mediawiki'];
/** One of `FORMATS`. */
export type Format = 'jsonl' | 'json' | 'csv' | 'tsv' | 'lines' | 'mediawiki';

/** What reading patterns and documents have in common. */
export interface ReadOptions {
  /** Default: by the file's extension, or else by its first line. */
  format?: Format;
  /** Default: UTF-8, UTF-16 or Windows-1252, by the file's bytes. */
  encoding?: string;
  /** With false, a CSV file whose first line does not name the column has no header, and is one column. */
  header?: boolean;
  /** Whether the quotes of a table are quoting, as in CSV, or text. Default: by the file. */
  quotes?: 'csv' | 'text';
  /** Hears of each choice that was made where a file can be read in two ways. Default: `process.emitWarning`. */
  onWarning?: (warning: InputWarning) => void;
}

export const READ_OPTIONS = ['format', 'encoding', 'header', 'quotes', 'onWarning'];

/** A record's fields. The text field is always there: a string, null, or the bytes of a binary file. */
export type DocumentRecord<Field extends string = never> = Record<string, unknown> &
  (string extends Field ? unknown : Record<Field, Text | null>);

/** The options of `readDocuments`. */
export interface ReadDocumentsOptions<Field extends string = string> extends ReadOptions {
  /** The field that holds the text, or several, or a path such as `user.bio`. Default 'text'. */
  text?: Field | readonly Field[];
}
