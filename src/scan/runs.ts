// Finds long runs of one class. A long stretch of it has a hit at every byte, so each is found only when it is wanted.
import { makeHeap, sink } from '../common/heap.js';

interface Run {
  readonly bytes: Uint8Array;
  readonly length: number;
  readonly output: number;
}

export interface RunHit extends Run {
  end: number;
}

const byEnd = (a: RunHit, b: RunHit): boolean => a.end < b.end;

/**
 * The first end in `[from, to]` with `length` marked bytes before it, or some later position. The bytes of
 * such a run up to `known` are not read again. It reads backward from the earliest end still possible, so
 * one unmarked byte lets it skip the whole length.
 */
function nextEnd(
  text: Uint8Array,
  { bytes: marked, length }: Run,
  known: number,
  from: number,
  to: number,
): number {
  let end = Math.max(from, length);
  for (let read = known; end <= to; ) {
    const stop = Math.max(read, end - length);
    let at = end;
    while (at > stop && marked[text[at - 1]] === 1) at--;
    if (at === stop) break;
    read = end;
    end = at + length;
  }
  return end;
}

/** The hits of all runs in one block, in the order of the text. */
export class Runs {
  /** Each run with its next hit. */
  private readonly heap: RunHit[];
  private to = 0;

  constructor(runs: readonly Run[]) {
    this.heap = runs.map(({ bytes, length, output }) => ({ bytes, length, output, end: 0 }));
  }

  /** Gives the first that ends in `(from, to]`. */
  first(text: Uint8Array, from: number, to: number): RunHit | undefined {
    const { heap } = this;
    if (heap.length === 0) return undefined;
    this.to = to;
    for (const hit of heap) hit.end = nextEnd(text, hit, 0, from + 1, to);
    makeHeap(heap, byEnd);
    return heap[0].end <= to ? heap[0] : undefined;
  }

  /** Gives the next. The run of the last one has no more that end before `from`. */
  next(text: Uint8Array, from: number): RunHit | undefined {
    const { heap, to } = this;
    heap[0].end = nextEnd(text, heap[0], heap[0].end, Math.min(from, to + 1), to);
    sink(heap, byEnd);
    return heap[0].end <= to ? heap[0] : undefined;
  }
}
