// Documents whose texts are at hand as a batch, and the sources that can give them so.
import type { Text } from '../common/types.js';
import type { Column, Texts } from './field-batch.js';

/** Without rules, each document has the same number of texts, which follow each other in the batch. */
export interface DocumentBatch<D> {
  readonly batch: Texts;
  readonly count: number;
  documentAt(index: number): D;
  /** The text at `position` in the batch, or with rules in that of a `column`, as its document has it. */
  textAt(position: number, column?: number): Text;
  /** For documents that were read ahead unasked: whether this one is still as it was. If not, the batch ends before it. */
  holds?(index: number): boolean;
}

/** A stream of documents that has a quicker way than one by one. */
export interface BatchSource<D> {
  /** The fields that hold the texts. */
  readonly fields: readonly string[];
  /**
   * Takes the stream over, unless it has been read from. Each batch keeps all of its bytes in the buffer that
   * `room` gives for it, if they fit. With `ruleColumns`, it has those.
   */
  batches(
    room: () => Buffer,
    ruleColumns: readonly Column[] | undefined,
  ): AsyncGenerator<DocumentBatch<D>> | undefined;
  /** Closes its inputs, and ends a read that waits with an error. Returning from the stream would wait behind that. */
  interrupt(): void;
}

export const batchSources = new WeakMap<object, BatchSource<unknown>>();
