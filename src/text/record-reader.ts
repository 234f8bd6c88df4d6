// Puts the fields of records into a batch for rules.
import { NONE } from '../common/int-list.js';
import { LIMITS } from '../common/limits.js';
import { describeType } from '../common/options.js';
import type { Text } from '../common/types.js';
import { isText } from './batch.js';
import type { Column, ColumnBuilder, FieldBatchBuilder } from './field-batch.js';
import { BadField, readField, readValue, type TextTaker } from './field-texts.js';

/** Gives a document's text, where that is in no field with a name. */
export type TextGetter = (document: never) => unknown;

/** These keep what they hold where no field shows it. */
const NO_RECORDS = [Array, Map, Set, Promise, ArrayBuffer, Object.getPrototypeOf(Uint8Array), DataView];

/** An array is one if its fields go by their numbers. */
const isRecord = (value: object, { columns }: FieldBatchBuilder): boolean =>
  Object.getPrototypeOf(value) === Object.prototype ||
  (Array.isArray(value) && columns.some(({ column }) => /^\d/.test(column.name))) ||
  !NO_RECORDS.some((kind) => value instanceof kind);

const passingObjects = (taker: TextTaker): TextTaker => ({
  passesObjects: true,
  take: taker.take.bind(taker),
});

/** Gives `taker` one column's texts. A mere text is a record whose field `text` that is. @throws BadField */
export function readColumn(document: unknown, column: Column, taker: TextTaker, getter?: TextGetter): void {
  if (column.isText && getter) readValue(getter(document as never), taker);
  else if (!isText(document))
    readField(document, column.name, column.mayHoldObject ? passingObjects(taker) : taker);
  else if (column.name.toLowerCase() === 'text') taker.take(document, false);
}

class Adder implements TextTaker {
  constructor(
    private readonly target: ColumnBuilder,
    private readonly document: number,
  ) {}

  take(text: Text, isInList: boolean): void {
    this.target.add(this.document, text, isInList ? this.target.nextElement(this.document) : NONE);
  }
}

/** @throws BadField, whose message is then whole */
export function addRecord(record: unknown, batch: FieldBatchBuilder, getter?: TextGetter): void {
  const keys = batch.keysOf(record);
  for (const target of batch.columns) {
    if (!target.mayBeIn(keys)) continue;
    const { used } = target.batch;
    try {
      readColumn(record, target.column, new Adder(target, batch.count), getter);
      if (target.batch.used - used > LIMITS.documentBytes)
        throw new BadField(`is over the limit of ${LIMITS.documentBytes} bytes`);
    } catch (error) {
      if (error instanceof BadField) error.message = `the field "${target.column.name}" ${error.message}`;
      throw error;
    }
  }
  batch.count++;
}

/** The same for a document of the user's. Among several, which have an `index`, one may be null. */
export function addDocument(
  document: unknown,
  batch: FieldBatchBuilder,
  index?: number,
  getter?: TextGetter,
): void {
  const isNull = document === null || document === undefined;
  const isSound = isNull
    ? index !== undefined
    : getter || isText(document) || (typeof document === 'object' && isRecord(document, batch));
  try {
    if (!isSound) {
      const kind =
        typeof document === 'object' && !isNull ? document.constructor.name : describeType(document);
      throw new BadField(`a document must be a string, a Uint8Array or an object with fields, not ${kind}`);
    }
    addRecord(document, batch, getter);
  } catch (error) {
    if (!(error instanceof BadField)) throw error;
    throw new TypeError(index === undefined ? error.message : `document ${index}: ${error.message}`);
  }
}
