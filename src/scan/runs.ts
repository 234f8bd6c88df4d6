// Kernel: finds long runs of one class. A long stretch of it has a hit at every byte, so each is found only when it is wanted.
import { i32, u8 } from '../wasm/machine.js';
import { Scan } from './memory.js';

/** A plan's runs are a count and then a heap of them by `End`, each as the word of these. */
export const enum Run {
  /** The address of a byte for each value: 1 if it is of the class. */
  Marked,
  Length,
  Output,
  /** The position of its next hit. */
  End,
  Size,
}

/**
 * The first end in `[from, to]` with `Length` marked bytes before it, or some later position. The bytes of
 * such a run up to `known` are not read again. It reads backward from the earliest end still possible, so
 * one unmarked byte lets it skip the whole length.
 */
function nextEnd(run: number, known: number, from: number, to: number): number {
  const marked = i32[run + Run.Marked];
  const length = i32[run + Run.Length];
  const origin = i32[Scan.Origin];
  let end = Math.max(from, length);
  for (let read = known; end <= to; ) {
    const stop = Math.max(read, end - length);
    let at = end;
    while (at > stop && u8[marked + u8[origin + at - 1]]) at--;
    if (at === stop) break;
    read = end;
    end = at + length;
  }
  return end;
}

/** Moves the run in `slot` of the heap, from 1, down to its place. */
function sink(runs: number, slot: number): void {
  const run = i32[runs + slot];
  let at = slot;
  for (let child = 2 * at; child <= i32[runs]; child = 2 * at) {
    if (child < i32[runs] && i32[i32[runs + child + 1] + Run.End] < i32[i32[runs + child] + Run.End]) child++;
    if (i32[i32[runs + child] + Run.End] >= i32[run + Run.End]) break;
    i32[runs + at] = i32[runs + child];
    at = child;
  }
  i32[runs + at] = run;
}

function earliest(runs: number, to: number): number {
  return i32[i32[runs + 1] + Run.End] <= to ? i32[runs + 1] : 0;
}

/** The run with the first hit in `(from, to]`, or 0. */
export function firstRun(runs: number, from: number, to: number): number {
  for (let slot = i32[runs]; slot > 0; slot--) {
    i32[i32[runs + slot] + Run.End] = nextEnd(i32[runs + slot], 0, from + 1, to);
    sink(runs, slot);
  }
  return earliest(runs, to);
}

/** That with the next. The last one has no more that end before `from`. */
export function nextRun(runs: number, from: number, to: number): number {
  const run = i32[runs + 1];
  i32[run + Run.End] = nextEnd(run, i32[run + Run.End], Math.min(from, to + 1), to);
  sink(runs, 1);
  return earliest(runs, to);
}
