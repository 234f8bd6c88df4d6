// Picks, from the matches of all patterns, those that do not overlap.

import type { Cursor } from './cursor.js';
import { makeHeap, type Order, sink } from './heap.js';

const byIndex: Order<Cursor> = (a, b) => (a.start === b.start ? a.pattern < b.pattern : a.start < b.start);

/** A cursor that has no match in hand might have the longest, so it comes first. */
const byLength: Order<Cursor> = (a, b) => {
  if (a.start !== b.start) return a.start < b.start;
  if (!a.spans || !b.spans) return !a.spans;
  return a.end === b.end ? a.pattern < b.pattern : a.end > b.end;
};

/**
 * Calls `take` with each cursor that holds the next match to keep. The cursors form a heap, and one looks for
 * its next match only when that could be the earliest.
 */
export function extract(heap: Cursor[], longest: boolean, take: (cursor: Cursor) => void): void {
  const precedes = longest ? byLength : byIndex;
  for (const cursor of heap) cursor.nextFilled();
  makeHeap(heap, precedes);
  for (let position = 0; heap.length > 0 && heap[0].start < Infinity; sink(heap, precedes)) {
    const [cursor] = heap;
    if (cursor.start < position) cursor.skipTo(position);
    else if (!cursor.spans) cursor.nextFilled();
    else {
      take(cursor);
      position = cursor.end;
      cursor.skipTo(position);
    }
  }
}
