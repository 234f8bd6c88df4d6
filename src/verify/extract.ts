// Picks, from the matches of all patterns, those that do not overlap.
import type { Cursor } from './cursor.js';

type Order = (a: Cursor, b: Cursor) => boolean;

const byIndex: Order = (a, b) => (a.start === b.start ? a.pattern < b.pattern : a.start < b.start);

/** A cursor that has no match in hand might have the longest, so it comes first. */
const byLength: Order = (a, b) => {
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
  const sink = (from: number): void => {
    const cursor = heap[from];
    let at = from;
    for (let child = 2 * at + 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], cursor)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = cursor;
  };
  for (const cursor of heap) cursor.nextFilled();
  for (let at = (heap.length >> 1) - 1; at >= 0; at--) sink(at);
  for (let position = 0; heap.length > 0 && heap[0].start < Infinity; sink(0)) {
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
