// Kernel: lists marked places. A loop notes a mask for every 32 with no branch to mispredict, and they are spelled out after it.
import { i32, lowestBit, simd } from '../wasm/machine.js';
import { MARKS } from './memory.js';

/** Notes the mask of the places from `first` on, and returns the list's new end. */
export function noteMarks(end: number, first: number, mask: number): number {
  simd.store4(end, first);
  simd.store4(end + 4, mask);
  return mask ? end + 8 : end;
}

/** Writes each marked place in `[from, to)` to every `step`-th word from `list` on, and returns where those end. @inline */
export function listMarks(end: number, from: number, to: number, list: number, step: number): number {
  let out = list;
  for (let at = MARKS; at < end; at += 8) {
    const first = simd.load4(at);
    for (let mask = simd.load4(at + 4); mask; mask &= mask - 1) {
      const place = first + lowestBit(mask);
      i32[out] = place;
      out += step * (Number(place >= from) & Number(place < to));
    }
  }
  return out;
}
