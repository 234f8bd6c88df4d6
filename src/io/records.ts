// The records of one piece of a file, read on any thread: their texts as a batch, and their fields on demand.

import { describeType } from '../common/options.js';
import type { Parts } from '../common/parts.js';
import type { Text } from '../common/types.js';
import { type Batch, BatchBuilder } from '../text/batch.js';
import type { DocumentBatch } from '../text/documents.js';
import { FieldBatchBuilder } from '../text/field-batch.js';
import { BadField, hasField } from '../text/field-texts.js';
import { addRecord } from '../text/record-reader.js';
import { lineFinder } from './bytes/newlines.js';
import type { CsvLayout } from './formats/csv/table.js';
import { csvView } from './formats/csv/view.js';
import { countStrings, type Fields, fieldOf } from './formats/fields.js';
import {
  Malformed,
  type Note,
  noteFor,
  type ObjectsLayout,
  type Reading,
  UNPLACED,
  type View,
} from './formats/format.js';
import type { JsonLayout } from './formats/json/cutter.js';
import { hasOddNumeral } from './formats/json/numbers.js';
import { jsonView } from './formats/json/view.js';
import { linesIn, linesView } from './formats/lines.js';
import type { DumpLayout } from './formats/mediawiki/cutter.js';
import { dumpView } from './formats/mediawiki/view.js';
import { type FileLayout, fileView } from './formats/whole-file.js';
import type { Warn } from './input.js';
import { Fault, InputError } from './input-error.js';
import type { ScriptWriter } from './script.js';

export type Layout =
  { readonly format: 'lines' | 'jsonl' } | JsonLayout | CsvLayout | DumpLayout | FileLayout | ObjectsLayout;

/** Whole records of a file. It can be sent to another thread. Its bytes are valid until the next piece is asked for. */
export interface Piece {
  readonly reading: Reading;
  readonly bytes: Buffer;
  /** The number of the line that its bytes start on. */
  readonly line: number;
  readonly layout: Layout;
}

function viewOf({ reading, bytes, line, layout }: Piece, note: Note): View {
  switch (layout.format) {
    case 'lines':
      return linesView(bytes, reading, line, note);
    case 'jsonl':
      return jsonView(
        bytes,
        reading,
        linesIn(bytes, false, () => true),
        note,
      );
    case 'json':
      return jsonView(
        bytes,
        reading,
        { starts: layout.starts, ends: layout.ends, count: layout.starts.length },
        note,
      );
    case 'file':
      return fileView(bytes, reading, layout);
    case 'csv':
      return csvView(bytes, reading, layout);
    case 'mediawiki':
      return dumpView(bytes, reading, layout);
    case 'objects':
      return {
        count: layout.fields.length,
        startOf: (index) => layout.starts[index],
        oddJson: (index) =>
          [bytes.toString('utf8', layout.starts[index], layout.ends[index])].find(hasOddNumeral),
        fields: (index) => ({ ...layout.fields[index] }),
      };
  }
}

const KINDS: Readonly<Record<string, string>> = {
  array: 'a list, whose items go by their numbers, as in tags.0',
  object: 'an object, whose fields go by a path, as in user.bio',
  number: 'a number',
  boolean: 'a Boolean',
};

/** If a record is malformed, the documents end before it, and `error` is due after them. */
export interface RecordsRead extends Pick<DocumentBatch<Fields>, 'batch' | 'count' | 'textAt'> {
  readonly error: InputError | undefined;
}

export class Records {
  readonly view: View;
  private readonly lineAt: (offset: number) => number;

  constructor(
    readonly piece: Piece,
    readonly warn: Warn = () => {},
  ) {
    this.lineAt = lineFinder(piece.bytes, piece.line);
    this.view = viewOf(piece, noteFor(this.lineAt, warn));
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

  /** With each of the text fields there: a string, null, or the bytes of a binary file. For rules it may be any value. */
  document(index: number): Fields {
    const fields = this.fields(index);
    for (const column of this.piece.reading.columns) {
      const text = fieldOf(fields, column) ?? null;
      if (this.piece.reading.ruleColumns) {
        if (!hasField(fields, column)) fields[column] = null;
        else if (text !== null) fields[column] = text;
        continue;
      }
      if (text === null && column.includes('.')) this.checkPath(fields, column, index);
      if (countStrings(fields, column) > Number(text !== null)) this.warnOfTwo(column, index);
      if (text !== null && typeof text !== 'string' && !ArrayBuffer.isView(text))
        throw new InputError(
          this.piece.reading.file,
          this.lineOf(index),
          `the field "${column}" must be a string or null, but is ${KINDS[describeType(text)]}`,
        );
      fields[column] = text;
    }
    return fields;
  }

  /** The texts that its set reads, in `spare` if they must be copied and fit there. */
  read(spare: Buffer, documentAt = (index: number): Fields => this.document(index)): RecordsRead {
    const { columns, ruleColumns } = this.piece.reading;
    if (ruleColumns) return this.forRules(new FieldBatchBuilder(ruleColumns, spare));
    const { batch, error } = this.texts(spare);
    const textAt = (position: number): Text =>
      documentAt(Math.floor(position / columns.length))[columns[position % columns.length]] as Text;
    return { batch, count: batch.count / columns.length, textAt, error };
  }

  private forRules(batch: FieldBatchBuilder): RecordsRead {
    const { view } = this;
    const { reading, layout } = this.piece;
    const withText = batch.columns.some(
      ({ column }) => column.name.toLowerCase() === reading.columns[0].toLowerCase(),
    );
    const plainly = (index: number, fields = view.fields(index, withText)): void => {
      addRecord(fields, batch);
      for (const own of batch.columns) {
        const { name } = own.column;
        const hasText = own.owners.values[own.batch.count - 1] === index;
        if (hasText && countStrings(fields, name) > 1) this.warnOfTwo(name, index);
        if (!hasText && name.includes('.')) this.checkPath(fields, name, index);
      }
    };
    let error: InputError | undefined;
    try {
      if (!view.addFields?.(batch, plainly)) while (batch.count < view.count) plainly(batch.count);
    } catch (fault) {
      if (fault instanceof Malformed) error = this.errorFor(fault);
      else if (fault instanceof BadField)
        error = new InputError(reading.file, this.lineOf(batch.count), fault.message);
      else throw fault;
    }
    const isBinary = layout.format === 'file' && !layout.isText;
    const textAt = isBinary
      ? batch.textAt
      : (at: number, column?: number): Text => String(batch.textAt(at, column));
    return { batch, count: batch.count, textAt, error };
  }

  /** Those of each document in turn. */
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

  /** Writes a record's text anew, by `parts` of it. Records come in order. @throws Fault */
  rewrite(index: number, text: Buffer, parts: Parts, script: ScriptWriter): void {
    if (!this.view.rewrite) throw new Fault(UNPLACED);
    this.view.rewrite(index, text, parts, script);
  }

  private warnOfTwo(column: string, index: number): void {
    this.warn(
      this.lineOf(index),
      `in a record like this one "${column}" could mean two fields, and only the one that is named most exactly is read`,
    );
  }

  /** Warns if a path that leads nowhere stops at a string, or at a list whose items it does not number, unless rules go through that. */
  private checkPath(fields: Fields, column: string, index: number): void {
    for (let dot = column.indexOf('.'); dot >= 0; dot = column.indexOf('.', dot + 1)) {
      const [outer, rest] = [column.slice(0, dot), column.slice(dot + 1)];
      const value = fieldOf(fields, outer);
      const isList =
        !this.piece.reading.ruleColumns &&
        Array.isArray(value) &&
        value.length > 0 &&
        !/^\d+(?:\.|$)/.test(rest);
      if (isList || (typeof value === 'string' && value !== ''))
        this.warn(
          this.lineOf(index),
          `in a record like this one "${outer}" is ${isList ? 'a list' : 'a string'}, so "${column}" is not read`,
        );
    }
  }

  private errorFor({ offset, message }: Malformed): InputError {
    return new InputError(this.piece.reading.file, this.lineAt(offset), message);
  }
}
