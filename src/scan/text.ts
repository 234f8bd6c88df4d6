// Brings a stretch of a batch's text into the kernel's memory.
import { copyBytes } from '../text/copy.js';
import { i32, type Memory } from '../wasm/machine.js';
import { MARGIN, MAX_BLOCK, Scan, TEXT } from './memory.js';

/** A buffer of up to this size is copied whole, which spares making a view of it. */
const WHOLE_BYTES = MAX_BLOCK / 2;

/** For a new batch. */
export function forgetText(): void {
  i32[Scan.High] = -1;
}

/** Makes sure that the block `[from, to)` is at hand, with its margins. */
export function loadText(memory: Memory, bytes: Buffer, from: number, to: number): void {
  const isWhole = bytes.length <= WHOLE_BYTES;
  const low = isWhole ? 0 : Math.max(0, from - MARGIN);
  const high = isWhole ? bytes.length : Math.min(bytes.length, to + MARGIN);
  if (low >= i32[Scan.Low] && high <= i32[Scan.High]) return;
  copyBytes(isWhole ? bytes : bytes.subarray(low, high), memory.bytes, TEXT);
  i32[Scan.Origin] = TEXT - low;
  i32[Scan.Low] = low;
  i32[Scan.High] = high;
}
