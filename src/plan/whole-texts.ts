// The hash table of words that must be a whole text. One look-up a document finds them, with no scan.
import { NONE } from '../common/int-list.js';
import type { Steps } from '../common/steps.js';
import { WordBit, type Words } from '../patterns/words.js';

export function isWholeText(bits: number): boolean {
  return (bits & (WordBit.AtStart | WordBit.AtEnd | WordBit.Caseless)) === (WordBit.AtStart | WordBit.AtEnd);
}

/** No word is longer. */
export const MAX_WHOLE_BYTES = 1000;

/** Where the search for a text starts. It goes on by one slot at a time, up to an empty one. */
export function firstSlot(slots: number, bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) >>> (Math.clz32(slots) + 1);
}

export function* buildWholeTexts({ bytes, starts }: Words, patterns: Int32Array): Steps<Int32Array> {
  const table = new Int32Array(patterns.length && 2 ** Math.ceil(Math.log2(2 * patterns.length))).fill(NONE);
  for (let i = 0; i < patterns.length; i++) {
    let slot = firstSlot(table.length, bytes, starts[patterns[i]], starts[patterns[i] + 1]);
    while (table[slot] !== NONE) slot = (slot + 1) & (table.length - 1);
    table[slot] = patterns[i];
    if (i % 1024 === 0) yield;
  }
  return table;
}
