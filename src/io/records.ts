// The records of one piece of a file, read on any thread: their texts as a batch, and their fields on demand.
import type { Text } from '../common/types.js';
import { type Batch, BatchBuilder } from '../text/batch.js';
import { countNewlines } from './bytes/newlines.js';
import { type CsvLayout, csvView } from './formats/csv.js';
import { type Fields, fieldOf, Malformed, type Reading, type View } from './formats/format.js';
import { type JsonLayout, jsonView } from './formats/json.js';
import { filledLines, linesView } from './formats/lines.js';
import { type DumpLayout, dumpView } from './formats/mediawiki.js';
import { InputError } from './input-error.js';

/** Records that have been read already, such as the files of a folder. */
interface ObjectsLayout {
  readonly format: 'objects';
  readonly fields: readonly Fields[];
}

export type Layout =
  { readonly format: 'lines' | 'jsonl' } | JsonLayout | CsvLayout | DumpLayout | ObjectsLayout;

/** Whole records of a file. It can be sent to another thread. Its bytes are valid until the next piece is asked for. */
export interface Piece {
  readonly reading: Reading;
  readonly bytes: Buffer;
  /** The number of the line that its bytes start on. */
  readonly line: number;
  readonly layout: Layout;
  /** What the bytes were transcoded from, if anything. */
  readonly encoding?: string;
}

/** The line of each offset in `bytes`. It is quickest for offsets that ascend. */
export function lineFinder(bytes: Buffer, firstLine: number): (offset: number) => number {
  let [known, line] = [0, firstLine];
  return (offset) => {
    if (offset < known) [known, line] = [0, firstLine];
    line += countNewlines(bytes.subarray(known, offset));
    known = offset;
    return line;
  };
}

function viewOf({ reading, bytes, line, layout }: Piece): View {
  switch (layout.format) {
    case 'lines':
      return linesView(bytes, reading, line);
    case 'jsonl': {
      const { starts, ends, count } = filledLines(bytes);
      return jsonView(bytes, reading, starts, ends, count);
    }
    case 'json':
      return jsonView(bytes, reading, layout.starts, layout.ends, layout.starts.length);
    case 'csv':
      return csvView(bytes, reading, layout);
    case 'mediawiki':
      return dumpView(bytes, reading, layout);
    case 'objects':
      return {
        count: layout.fields.length,
        startOf: () => 0,
        fields: (index) => ({ ...layout.fields[index] }),
      };
  }
}

export class Records {
  readonly view: View;
  private readonly lineAt: (offset: number) => number;

  constructor(readonly piece: Piece) {
    this.view = viewOf(piece);
    this.lineAt = lineFinder(piece.bytes, piece.line);
  }

  lineOf(index: number): number {
    const { layout } = this.piece;
    return layout.format === 'mediawiki' ? layout.lines[index] : this.lineAt(this.view.startOf(index));
  }

  /** @throws InputError */
  fields(index: number): Fields {
    try {
      return this.view.fields(index, true);
    } catch (error) {
      throw error instanceof Malformed ? this.errorFor(error) : error;
    }
  }

  /** With each of the text fields there: a string, null, or the bytes of a binary file. */
  document(index: number): Fields {
    const fields = this.fields(index);
    for (const column of this.piece.reading.columns) {
      const text = fieldOf(fields, column) ?? null;
      if (text !== null && typeof text !== 'string' && !ArrayBuffer.isView(text))
        throw new InputError(
          this.piece.reading.file,
          this.lineOf(index),
          `the field "${column}" must be a string or null`,
        );
      fields[column] = text;
    }
    return fields;
  }

  /**
   * The texts of each document in turn, in `spare` if they must be copied and fit there. If a record is
   * malformed, the batch ends before it, and `error` is due after the batch.
   */
  texts(spare: Buffer): { batch: Batch; error: InputError | undefined } {
    const { view } = this;
    const { columns } = this.piece.reading;
    const batch = new BatchBuilder(spare);
    try {
      const plainly = (index: number): string | null => this.document(index)[columns[0]] as string | null;
      if (columns.length > 1 || !view.addTexts?.(batch, plainly)) {
        for (let index = 0; index < view.count; index++) {
          const document = this.document(index);
          for (const column of columns) batch.add(document[column] as Text | null);
        }
      }
      return { batch, error: undefined };
    } catch (error) {
      if (error instanceof InputError) return { batch, error };
      throw error;
    }
  }

  private errorFor({ offset, message }: Malformed): InputError {
    return new InputError(this.piece.reading.file, this.lineAt(offset), message);
  }
}
