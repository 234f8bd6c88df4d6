// Writes the rows of one document after another. What is the same in many rows is spelled once.

import { type Cell, listOf, toCell } from '../common/cells.js';
import type { Match, Text } from '../common/types.js';
import { type Fields, fieldOf } from '../io/formats/fields.js';
import type { Reading } from '../io/formats/format.js';
import { cellAsWritten } from '../io/formats/json/numbers.js';
import type { Layout, Records, RecordsRead } from '../io/records.js';
import type { Outcome } from '../join/outcomes.js';
import type { Batch } from '../text/batch.js';
import { type PlacedText, placesIn, textsOf } from '../text/field-batch.js';
import { ByteBuffer } from './byte-buffer.js';
import { type Spelling, spellingFor } from './formats.js';
import { grepLine } from './grep.js';
import { IdRanges, widen } from './ids.js';
import { columnNames, DETAIL_COLUMNS, type Shape } from './shape.js';

/** The documents at hand, and how many came before them. */
export interface Place {
  readonly records: Records;
  readonly read: RecordsRead;
  readonly origin: number;
}

const NO_PATTERN = -1;

/** What the rows need of each record that is read in one way. */
interface Needs {
  readonly reading: Reading;
  readonly format: Layout['format'];
  /** A line has no fields but its text and its number. */
  readonly isNumbered: boolean;
  /** The text is decoded only if a column has it. */
  readonly carriesText: boolean;
  /** By carried column: whether it is a line's text, which goes from bytes to bytes. */
  readonly isLineText: readonly boolean[];
}

function needsOf(shape: Shape, reading: Reading, format: Layout['format']): Needs {
  const { idField, documentColumns } = shape;
  const [[text], isLine] = [reading.columns, format === 'lines'];
  // With several text fields, a batch's texts are not numbered as its documents are.
  const isInBatch = isLine && reading.columns.length === 1 && !reading.ruleColumns;
  return {
    reading,
    format,
    isNumbered: isLine && idField === 'id' && text !== 'id',
    carriesText: [idField, ...documentColumns].some((name) => name.toLowerCase() === text.toLowerCase()),
    isLineText: documentColumns.map(
      (name) => isInBatch && name === text && shape.format === 'jsonl' && !shape.terminal,
    ),
  };
}

export class RowWriter {
  /** Of all the rows that it has written. */
  readonly ids = new IdRanges();
  private readonly spelling: Spelling;
  /** The index of the first column of the patterns' side, and of the one after that side. */
  private readonly patternColumn: number;
  private readonly detailColumn: number;
  /** What many rows have, close together for the sake of the cache. */
  private readonly parts = new ByteBuffer();
  /** By pattern index plus one: the start and the end there of its cells, with the row's end if that follows. */
  private readonly patternParts: number[];
  /** For each column of the documents' side: where that starts which goes before its value. */
  private readonly keys = [0];
  /** For the latest document. */
  private needs: Needs | undefined;
  /** Where the documents' side of the latest row stands in its buffer, if it is still there. */
  private documentStart = 0;
  private documentEnd = 0;

  /** `cellsOf` gives the cells of a pattern's side. */
  constructor(
    private readonly shape: Shape,
    patterns: number,
    readonly cellsOf: (index: number) => readonly Cell[],
  ) {
    const { format, documentColumns, patternColumns, terminal } = shape;
    this.spelling = spellingFor(
      format === 'csv' || format === 'tsv' ? format : 'jsonl',
      columnNames(shape),
      terminal,
    );
    this.patternColumn = 1 + documentColumns.length;
    this.detailColumn = this.patternColumn + 2 + patternColumns.length;
    this.patternParts = new Array(2 * (patterns + 1)).fill(0);
    for (let column = 0; column < this.patternColumn; column++) {
      this.parts.addText(this.spelling.cell(column, 0).slice(0, -1));
      this.keys.push(this.parts.length);
    }
  }

  /** Writes a document's rows from the one for `pair` on, until the buffer is full. Returns the pair to go on from, or -1. */
  write(out: ByteBuffer, place: Place, index: number, outcome: Outcome, pair: number): number {
    const { kind, format, group } = this.shape;
    const { patterns, first, end, counts, matches } = outcome;
    if (group && format !== 'lines') {
      this.addDocument(out, place, index);
      const pairs = Array.from({ length: end - first }, (_, i) => first + i);
      this.addLists(
        out,
        pairs.map((at) => [patterns[at], counts[at], matches[at]]),
      );
      return -1;
    }
    for (let at = pair; ; ) {
      const pattern = at < end && kind.how !== 'semi' ? patterns[at] : NO_PATTERN;
      if (format === 'lines') this.addGrepLine(out, place, index, pattern, matches[at]);
      else {
        if (at === pair) this.addDocument(out, place, index);
        else out.repeat(out, this.documentStart, this.documentEnd);
        this.addPattern(out, pattern, outcome, at);
      }
      if (++at >= end) return -1;
      if (out.isFull) return at;
    }
  }

  /** A row, or with `group` the one row, for patterns that matched nothing. */
  writeUnmatched(out: ByteBuffer, patterns: readonly number[]): void {
    if (this.shape.format === 'lines')
      return void out.addText(
        grepLine({ file: '', line: '', pattern: this.cellsOf(patterns[0])[0] }, '', [], this.shape),
      );
    for (let column = 0; column < this.patternColumn; column++) out.addText(this.spelling.cell(column, null));
    if (this.shape.group)
      this.addLists(
        out,
        patterns.map((pattern) => [pattern, 0, []]),
      );
    else this.addPattern(out, patterns[0], { counts: [], matches: [] }, 0);
  }

  /** Notes the ids at both ends of a piece of so many sound `documents`. Those without a row could be mistaken too. */
  noteIds(records: Records, documents: number): void {
    const { format } = records.piece.layout;
    if (documents === 0 || format === 'lines' || format === 'file') return;
    for (const index of [0, documents - 1])
      this.noteOwn(valueIn(records, index, records.view.fields(index, false), this.shape.idField));
  }

  private noteOwn(id: Cell): void {
    if (typeof id === 'number' || (typeof id === 'string' && id !== '')) widen(this.ids.own, Number(id));
  }

  private addDocument(out: ByteBuffer, { records, read, origin }: Place, index: number): void {
    const { idField, documentColumns } = this.shape;
    const { reading, layout } = records.piece;
    if (this.needs?.reading !== reading || this.needs.format !== layout.format)
      this.needs = needsOf(this.shape, reading, layout.format);
    const { isNumbered, carriesText, isLineText } = this.needs;
    this.documentStart = out.length;
    const fields = isNumbered ? undefined : records.view.fields(index, carriesText);
    const given = fields && valueIn(records, index, fields, idField);
    // A dump's null is no value of the file's, but stands for an element that is missing.
    if (given === undefined || (given === null && layout.format === 'mediawiki')) {
      widen(this.ids.numbered, origin + index + 1);
      this.addKey(out, 0);
      out.addNumber(origin + index + 1);
    } else {
      this.noteOwn(given);
      this.addCell(out, 0, given);
    }
    for (let i = 0; i < documentColumns.length; i++) {
      if (isLineText[i]) {
        this.addKey(out, 1 + i);
        out.addJsonString(read.batch as Batch, index);
      } else {
        const own = fields ?? records.view.fields(index, carriesText);
        this.addCell(out, 1 + i, valueIn(records, index, own, documentColumns[i]));
      }
    }
    this.documentEnd = out.length;
  }

  private addCell(out: ByteBuffer, column: number, value: Cell): void {
    if (typeof value !== 'number' || !Number.isInteger(value) || value < 0)
      return void out.addText(this.spelling.cell(column, value));
    this.addKey(out, column);
    out.addNumber(value);
  }

  private addKey(out: ByteBuffer, column: number): void {
    out.repeat(this.parts, this.keys[column], this.keys[column + 1]);
  }

  private addPattern(
    out: ByteBuffer,
    pattern: number,
    { counts, matches }: Pick<Outcome, 'counts' | 'matches'>,
    pair: number,
  ): void {
    const { spelling, patternParts } = this;
    const { detail } = this.shape;
    const at = 2 * (pattern + 1);
    if (patternParts[at + 1] === 0) this.spell(pattern);
    out.repeat(this.parts, patternParts[at], patternParts[at + 1]);
    if (detail)
      out.addText(
        spelling.cell(
          this.detailColumn,
          toCell(DETAIL_COLUMNS[detail].value(counts[pair] ?? 0, matches[pair] ?? [])),
        ) + spelling.end,
      );
  }

  private spell(pattern: number): void {
    const { spelling, parts, patternColumn } = this;
    const start = parts.length;
    const cells =
      pattern === NO_PATTERN ? Array(this.detailColumn - patternColumn).fill(null) : this.cellsOf(pattern);
    for (const [i, cell] of cells.entries()) parts.addText(spelling.cell(patternColumn + i, cell));
    if (!this.shape.detail) parts.addText(spelling.end);
    this.patternParts[2 * (pattern + 1)] = start;
    this.patternParts[2 * (pattern + 1) + 1] = parts.length;
  }

  private addLists(
    out: ByteBuffer,
    pairs: readonly (readonly [pattern: number, count: number, matches: readonly Match[]])[],
  ): void {
    const { spelling } = this;
    const { detail } = this.shape;
    const rows = pairs.map(([pattern, count, matches]) => [
      ...this.cellsOf(pattern),
      detail && toCell(DETAIL_COLUMNS[detail].value(count, matches)),
    ]);
    for (let column = this.patternColumn; column < this.detailColumn + (detail ? 1 : 0); column++)
      out.addText(spelling.cell(column, listOf(rows.map((cells) => cells[column - this.patternColumn]))));
    out.addText(spelling.end);
  }

  private addGrepLine(
    out: ByteBuffer,
    { records, read }: Place,
    index: number,
    pattern: number,
    matches: readonly Match[] = [],
  ): void {
    const { file, columns } = records.piece.reading;
    const { how } = this.shape.kind;
    const id =
      pattern !== NO_PATTERN ? this.cellsOf(pattern)[0] : how === 'semi' || how === 'anti' ? undefined : '';
    const place = { file, line: records.lineOf(index), pattern: id };
    const shown = 'columns' in read.batch ? textsOf(read.batch, index, read.textAt) : undefined;
    const document = shown ? {} : records.document(index);
    const parts: readonly PlacedText[] =
      shown ?? columns.map((field) => ({ field, text: (document[field] ?? '') as Text }));
    const texts = parts.map(({ text }) => text);
    // Several texts follow each other, with a tab between two. Offsets in bytes are of no use in decoded text.
    const placeOf = matches.length > 0 ? placesIn(parts) : () => 0;
    const shifts = [0];
    const shifted = matches.flatMap((match) => {
      const own = placeOf(match);
      for (let at = shifts.length - 1; at < own; at++) shifts.push(shifts[at] + String(texts[at]).length + 1);
      const shift = shifts[own];
      return typeof texts[own] === 'string'
        ? [{ ...match, start: match.start + shift, end: match.end + shift }]
        : [];
    });
    out.addText(grepLine(place, texts.join('\t'), shifted, this.shape));
  }
}

/** Any document has a `file` and a `line`. */
export function valueIn(records: Records, index: number, fields: Fields, name: string): Cell {
  const value = fieldOf(fields, name);
  if (value === undefined)
    return name === 'file' ? records.piece.reading.file : name === 'line' ? records.lineOf(index) : undefined;
  if (Buffer.isBuffer(value)) return value.toString();
  const json = records.view.oddJson?.(index);
  return json === undefined ? toCell(value) : cellAsWritten(value, json, name);
}
