// What an engine does: it runs one pattern on a text. What it says is the truth that all else must equal.
import type { Subject } from '../text/subject.js';
import type { DeadEnds } from './words/dead-ends.js';

/** A match's start and end, and then those of each group, or NONE for a group that took no part. */
export type Spans = number[];

/** How much of a match is wanted. With End, its start says only whether it is empty. */
export const enum Want {
  End,
  Span,
  Groups,
}

/** Only a search of the whole document can tell. */
export const UNSURE = 'unsure';

/** Offsets count from the document's start: in UTF-16 units for RegExp, and otherwise in bytes. */
export interface Engine {
  test(subject: Subject): boolean;
  /** The leftmost match from `from`. Where `end` is not the document's, no match lies across it. `deadEnds` last for a document. */
  search(
    subject: Subject,
    from: number,
    end: number,
    want: Want,
    deadEnds?: DeadEnds,
  ): Spans | undefined | typeof UNSURE;
}

/** From the `indices` of the flag d. */
export function spansOf(indices: readonly (readonly number[] | undefined)[]): Spans {
  return indices.flatMap((span) => span ?? [-1, -1]);
}
