// Kernel: counts the strings of a sample, by their hashes. One is counted only once its suffix has been seen, so rare ones take little time or room.
import { decodeAt, encodedLength, INVALID } from '../text/utf8.js';
import { extendHash } from '../wasm/hash.js';
import { i32, u8 } from '../wasm/machine.js';

/** Longer literals are hardly rarer, and each character adds states and overlap between lanes. */
export const MAX_LITERAL_LENGTH = 16;

export const BYTES_PER_STEP = 1 << 13;

/** Words, after a kernel's constants: by byte its count, and by ASCII character its symbol. */
export const BYTE_COUNTS = 256;
export const ASCII_SYMBOLS = BYTE_COUNTS + 256;

/** Words: the symbols before a step's text, and then its own. The counts follow, and then the sample. */
const RECENT = ASCII_SYMBOLS + 128;
export const COUNTS = RECENT + MAX_LITERAL_LENGTH + BYTES_PER_STEP;

/** For the step under way. */
export const counting = { symbolOf: (char: number): number => char };

/** @host */
export function symbolOf(char: number): number {
  return counting.symbolOf(char);
}

/** Takes a step from the address `from` toward `end`, and returns where it ends. A string's count is at its hash less `shift` bits. */
function count(from: number, end: number, shift: number): number {
  let last = RECENT + MAX_LITERAL_LENGTH;
  let at = from;
  for (const to = Math.min(end, from + BYTES_PER_STEP); at < to; last++) {
    const char = u8[at] < 0x80 ? u8[at] : decodeAt(u8, at, end);
    for (let left = encodedLength(char); left > 0; left--) i32[BYTE_COUNTS + u8[at++]]++;
    i32[last] = char === INVALID ? 0xfffd : char < 0x80 ? i32[ASCII_SYMBOLS + char] : symbolOf(char);
    let hash = 1;
    for (let word = last; word > last - MAX_LITERAL_LENGTH; word--) {
      hash = extendHash(hash, i32[word]);
      if (i32[COUNTS + (hash >>> shift)]++ === 0) break;
    }
  }
  for (let word = 0; word < MAX_LITERAL_LENGTH; word++)
    i32[RECENT + word] = i32[last - MAX_LITERAL_LENGTH + word];
  return at;
}

export const ENTRIES = { count };
