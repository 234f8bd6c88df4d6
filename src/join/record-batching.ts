// Puts the user's documents into batches for a set with rules.
import type { Text } from '../common/types.js';
import type { RuleRunner } from '../set/rules/rule-runner.js';
import type { DocumentBatch } from '../text/documents.js';
import { type Column, FieldBatchBuilder } from '../text/field-batch.js';
import type { TextTaker } from '../text/field-texts.js';
import { MissingFields } from '../text/missing-fields.js';
import { addDocument, readColumn, type TextGetter } from '../text/record-reader.js';
import { Batcher, type Gathering, isFull, MAX_DOCUMENTS } from './batching.js';
import { textReaders } from './text-of.js';
import type { JoinOptions } from './types.js';

class GatheredRecords<D> implements Gathering<D> {
  readonly documents: D[] = [];
  readonly textAt: FieldBatchBuilder['textAt'];

  constructor(
    readonly batch: FieldBatchBuilder,
    private readonly getter: TextGetter | undefined,
  ) {
    batch.clear();
    this.textAt = batch.textAt;
  }

  get count(): number {
    return this.batch.count;
  }

  get full(): boolean {
    return isFull(this.batch.used, this.count);
  }

  add(document: D, index: number): void {
    addDocument(document, this.batch, index, this.getter);
    this.documents.push(document);
  }

  documentAt(index: number): D {
    return this.documents[index];
  }
}

/** Reads documents again, in order, to see whether their texts are still the strings that a batch has. */
class Comparison implements TextTaker {
  /** By column: its first text that has not been passed. */
  private readonly next: number[];
  private column = 0;
  private isSame = true;

  constructor(private readonly batch: FieldBatchBuilder) {
    this.next = batch.columns.map(() => 0);
  }

  holds(document: unknown, index: number): boolean {
    const { next } = this;
    const { columns } = this.batch;
    try {
      const keys = this.batch.keysOf(document);
      for (this.column = 0; this.column < columns.length && this.isSame; this.column++) {
        const { column, owners, batch } = columns[this.column];
        let end = next[this.column];
        while (end < batch.count && owners.values[end] < index) end++;
        next[this.column] = end;
        while (end < batch.count && owners.values[end] === index) end++;
        if (columns[this.column].mayBeIn(keys)) readColumn(document, column, this);
        this.isSame &&= next[this.column] === end;
      }
    } catch {
      // It is read again alone, which gives the error in its place.
      this.isSame = false;
    }
    return this.isSame;
  }

  take(text: Text): void {
    this.isSame &&= text === this.batch.columns[this.column].strings[this.next[this.column]++];
  }
}

export class RecordBatcher<D> extends Batcher<D> {
  readonly columns: readonly Column[];
  readonly missing: MissingFields;
  private readonly getter: TextGetter | undefined;
  private readonly builder: FieldBatchBuilder;

  constructor(runner: RuleRunner, text: JoinOptions<D>['text'] = 'text' as keyof D) {
    super();
    // The option is checked as it is without rules.
    textReaders(text);
    const hasName = typeof text === 'string' || Array.isArray(text);
    this.columns = runner.columnsFor(hasName ? [text].flat().map(String) : [undefined]);
    if (!hasName)
      this.getter = typeof text === 'function' ? text : (document: D) => document?.[text as keyof D];
    this.missing = new MissingFields(this.columns.filter(({ isText }) => hasName || !isText));
    this.builder = new FieldBatchBuilder(this.columns);
  }

  single(document: D, index: number): DocumentBatch<D> {
    const gathered = new GatheredRecords<D>(this.builder, this.getter);
    gathered.add(document, index);
    return gathered;
  }

  fromArray(documents: readonly D[], start: number): DocumentBatch<D> {
    if (this.getter) return this.single(documents[start], start);
    const gathered = new GatheredRecords<D>(this.builder, undefined);
    const end = Math.min(documents.length, start + this.stride);
    try {
      for (let index = start; index < end && !gathered.full; index++) gathered.add(documents[index], index);
    } catch (error) {
      // The rows of the documents before it come first.
      if (gathered.count === 0) throw error;
    }
    this.stride = Math.min(MAX_DOCUMENTS, 4 * this.stride);
    const comparison = new Comparison(this.builder);
    const holds = (i: number): boolean => {
      const document = documents[start + i];
      const same =
        start + i < documents.length && document === gathered.documents[i] && comparison.holds(document, i);
      if (!same) this.stride = 1;
      return same;
    };
    return Object.assign(gathered, { holds });
  }

  protected gathering(room: Buffer): Gathering<D> {
    return new GatheredRecords(new FieldBatchBuilder(this.columns, room), this.getter);
  }
}
