// The texts of many records, for rules: a batch for each field, so that each is scanned once and alone.
import { lowerBound } from '../chars/ranges.js';
import { IntList, NONE } from '../common/int-list.js';
import type { Match, Text } from '../common/types.js';
import { asBuffer, type Batch, BatchBuilder, sizeOf } from './batch.js';
import { keysOf, pathsTo } from './field-texts.js';

/** A field that a join with rules reads. */
export interface Column {
  readonly name: string;
  /** Which leaves read it: those without a field, and those that name it. */
  readonly isText: boolean;
  readonly isNamed: boolean;
  /** Whether its rules look for the same inside it, so that an object there is no error. */
  readonly mayHoldObject?: boolean;
}

/** A document may have no text in it, or several. */
export interface ColumnTexts {
  readonly column: Column;
  readonly batch: Batch;
  /** By text: its document, and its place among that one's texts if they are a list's, or else NONE. */
  readonly owners: Pick<IntList, 'values'>;
  readonly elements: Pick<IntList, 'values'>;
}

/** It can be sent to another thread. */
export interface FieldBatch {
  /** Of documents. */
  readonly count: number;
  readonly columns: readonly ColumnTexts[];
}

/** What a set reads: a `Batch` if it has only patterns, and a `FieldBatch` if it has rules. */
export type Texts = Batch | FieldBatch;

export function sizeOfTexts(texts: Texts, count = texts.count): number {
  if (!('columns' in texts)) return sizeOf(count === texts.count ? texts : { ...texts, count });
  return texts.columns.reduce(
    (sum, own) => sum + sizeOf({ ...own.batch, count: firstTextOf(own, count) }),
    0,
  );
}

/** Just what another thread needs. */
export function sendable(texts: Texts): Texts {
  if ('columns' in texts)
    return {
      count: texts.count,
      columns: texts.columns.map(({ column, batch, owners, elements }) => ({
        column,
        batch: sendable(batch) as Batch,
        owners,
        elements,
      })),
    };
  const { bytes, starts, ends, count } = texts;
  return { bytes, starts, ends, count };
}

/** A message turns each Buffer into a plain Uint8Array. */
export function received(texts: Texts): Texts {
  if (!('columns' in texts)) return { ...texts, bytes: asBuffer(texts.bytes) };
  return { ...texts, columns: texts.columns.map((own) => ({ ...own, batch: received(own.batch) as Batch })) };
}

/** The position of a document's first text, or of the next one's if it has none. */
export function firstTextOf({ batch, owners }: ColumnTexts, document: number): number {
  return lowerBound(owners.values.subarray(0, batch.count), document);
}

export function bytesAt({ batch: { bytes, starts, ends } }: ColumnTexts, position: number): Buffer {
  return bytes.subarray(starts[position], ends[position]);
}

/** A text of a document, named as a match names it. */
export interface PlacedText extends Pick<Match, 'field' | 'element'> {
  readonly text: Text;
}

export function textsOf(
  { columns }: FieldBatch,
  document: number,
  textAt: (position: number, column: number) => Text,
): PlacedText[] {
  return columns.flatMap((own, column) => {
    const first = firstTextOf(own, document);
    return Array.from(own.elements.values.subarray(first, firstTextOf(own, document + 1)), (element, i) => ({
      field: own.column.name,
      element: element === NONE ? undefined : element,
      text: textAt(first + i, column),
    }));
  });
}

/** Says which of a document's texts a match lies in. One that names no field lies in the first. */
export function placesIn(texts: readonly PlacedText[]): (match: Match) => number {
  const firsts = new Map<string | undefined, number>();
  for (let place = texts.length - 1; place >= 0; place--) firsts.set(texts[place].field, place);
  return ({ field, element }) => (firsts.get(field) ?? 0) + (element ?? 0);
}

/** A shorter text is quicker to copy by a loop than by a call. */
const SHORT_COPY = 32;

export class ColumnBuilder implements ColumnTexts {
  readonly batch: BatchBuilder;
  readonly owners = new IntList();
  readonly elements = new IntList();
  /** By text: itself, if it was given as a string. */
  readonly strings: (string | undefined)[] = [];
  private heads: readonly string[] | undefined;

  constructor(
    readonly column: Column,
    room?: Buffer,
  ) {
    this.batch = new BatchBuilder(room);
  }

  /** Whether a record with these `keysOf` may have the column. */
  mayBeIn(keys: ReadonlySet<string> | undefined): boolean {
    if (!keys || this.column.isText) return true;
    this.heads ??= pathsTo(this.column.name).map((path) => path.toLowerCase());
    for (const head of this.heads) if (keys.has(head)) return true;
    return false;
  }

  /** The number of the document's next text, as an element of a list. */
  nextElement(document: number): number {
    const last = this.batch.count - 1;
    return last >= 0 && this.owners.values[last] === document ? this.elements.values[last] + 1 : 0;
  }

  add(document: number, text: Text, element: number): void {
    if (typeof text === 'string') this.strings[this.batch.count] = text;
    this.batch.add(text);
    this.owners.push(document);
    this.elements.push(element);
  }

  addBytes(document: number, source: Buffer, start: number, end: number, element: number): void {
    const { batch } = this;
    batch.reserve(end - start);
    const { bytes, used } = batch;
    if (end - start > SHORT_COPY) source.copy(bytes, used, start, end);
    else for (let at = start; at < end; at++) bytes[used + at - start] = source[at];
    batch.used += end - start;
    batch.addBounds(used, batch.used);
    this.owners.push(document);
    this.elements.push(element);
  }

  clear(): void {
    this.batch.clear();
    this.owners.length = 0;
    this.elements.length = 0;
    this.strings.length = 0;
  }
}

/** A field that is not there is sought among all of a record's keys. For more fields, a set of those is made. */
const FEW_COLUMNS = 8;

/** A document counts once `count` has been raised past it. So one that fails halfway does no harm. */
export class FieldBatchBuilder implements FieldBatch {
  count = 0;
  readonly columns: readonly ColumnBuilder[];

  /** The columns share `room`, and each takes memory of its own if it outgrows its part. */
  constructor(columns: readonly Column[], room?: Buffer) {
    const share = Math.floor((room?.length ?? 0) / columns.length / 8) * 8;
    this.columns = columns.map(
      (column, i) => new ColumnBuilder(column, room?.subarray(i * share, (i + 1) * share)),
    );
  }

  /** For `mayBeIn`, where that is worth it. */
  keysOf(record: unknown): ReadonlySet<string> | undefined {
    return this.columns.length > FEW_COLUMNS ? keysOf(record) : undefined;
  }

  get used(): number {
    let used = 0;
    for (const { batch } of this.columns) used += batch.used;
    return used;
  }

  /** As it was given. */
  readonly textAt = (position: number, column = 0): Text =>
    this.columns[column].strings[position] ?? bytesAt(this.columns[column], position);

  clear(): void {
    this.count = 0;
    for (const column of this.columns) column.clear();
  }
}

export function batchOfOne(
  { columns }: FieldBatch,
  document: number,
  textAt: (position: number, column: number) => Text,
): FieldBatchBuilder {
  const batch = new FieldBatchBuilder(columns.map(({ column }) => column));
  for (const [column, own] of columns.entries())
    for (let at = firstTextOf(own, document); at < firstTextOf(own, document + 1); at++)
      batch.columns[column].add(0, textAt(at, column), own.elements.values[at]);
  batch.count = 1;
  return batch;
}
