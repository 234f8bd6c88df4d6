// Brings a stretch of a batch's text into the kernel's memory.
import { copyBytes } from '../text/copy.js';
import { i32, type Memory } from '../wasm/machine.js';
import { MARGIN, MAX_BLOCK, Scan, TEXT } from './memory.js';

/** A buffer of up to this size is copied whole, which spares making a view of it. */
const WHOLE_BYTES = MAX_BLOCK / 2;

/** For a new batch. A kernel can call it too. */
export function forgetText(): void {
  i32[Scan.High] = -1;
}

/** Makes sure that a block from `from` on is at hand, with its margins. Returns its end: `to`, or less if only that much is there. */
export function loadText(memory: Memory, bytes: Buffer, from: number, to: number): number {
  const isWhole = bytes.length <= WHOLE_BYTES;
  const low = isWhole ? 0 : Math.max(0, from - MARGIN);
  if (low >= i32[Scan.Low]) {
    if (i32[Scan.High] === bytes.length) return to;
    if (from < i32[Scan.High] - MARGIN) return Math.min(to, i32[Scan.High] - MARGIN);
  }
  const high = isWhole ? bytes.length : Math.min(bytes.length, to + MARGIN);
  copyBytes(isWhole ? bytes : bytes.subarray(low, high), memory.bytes, TEXT);
  i32[Scan.Origin] = TEXT - low;
  i32[Scan.Low] = low;
  i32[Scan.High] = high;
  return to;
}
