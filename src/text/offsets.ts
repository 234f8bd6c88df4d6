// Offsets in bytes and in UTF-16 units, each from the other.
import { encodedLength, isContinuation } from './utf8.js';

/** The distance between checkpoints, as a power of two. */
const SPACING_BITS = 6;
const SPACING = 1 << SPACING_BITS;

/**
 * Turns byte offsets in well-formed UTF-8 into UTF-16 offsets, in any order, after one pass. An offset
 * inside a character, which `\B` and `\C` can give, goes to the character's start.
 */
export function bytesToUnits(bytes: Buffer): (offset: number) => number {
  const checkpoints = new Int32Array((bytes.length >> SPACING_BITS) + 1);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let block = 1; block < checkpoints.length; block++) {
    const start = (block - 1) * SPACING;
    let seen = 0;
    for (let i = start; i < start + SPACING; i += 8)
      seen |= view.getInt32(i, true) | view.getInt32(i + 4, true);
    const units = seen & 0x80808080 ? countUnits(bytes, start, start + SPACING) : SPACING;
    checkpoints[block] = checkpoints[block - 1] + units;
  }
  return (offset) => {
    let end = offset;
    while (end < bytes.length && isContinuation(bytes[end])) end--;
    const block = end >> SPACING_BITS;
    return checkpoints[block] + countUnits(bytes, block * SPACING, end);
  };
}

/** In well-formed text. */
export function isInsidePair(text: string, at: number): boolean {
  return text.charCodeAt(at) >> 10 === 0xdc00 >> 10;
}

/** Counts each character at its first byte. */
function countUnits(bytes: Buffer, start: number, end: number): number {
  let units = 0;
  for (let i = start; i < end; i++) units += bytes[i] >= 0xf0 ? 2 : isContinuation(bytes[i]) ? 0 : 1;
  return units;
}

/** Turns UTF-16 offsets in `decoded`, which is `bytes.toString()`, into offsets in any `bytes`. */
export function unitsToBytes(bytes: Buffer, decoded: string): (offset: number) => number {
  if (bytes.length === decoded.length) return (offset) => offset;
  /** From the byte `position` of unit `from`, the position of unit `to`. A pair's bytes go to its second half. */
  const advance = (position: number, from: number, to: number): number => {
    let at = position;
    for (let unit = from; unit < to; unit++) {
      const code = decoded.charCodeAt(unit);
      let length = code >> 11 === 0xd800 >> 11 ? (code < 0xdc00 ? 0 : 4) : encodedLength(code);
      // A replacement character stands for one to three bytes.
      while (code === 0xfffd && bytes.toString('utf8', at, at + length).length > 1) length--;
      at = Math.min(bytes.length, at + length);
    }
    return at;
  };
  const checkpoints = new Int32Array((decoded.length >> SPACING_BITS) + 1);
  for (let block = 1; block < checkpoints.length; block++) {
    checkpoints[block] = advance(checkpoints[block - 1], (block - 1) * SPACING, block * SPACING);
  }
  return (offset) => advance(checkpoints[offset >> SPACING_BITS], offset & -SPACING, offset);
}
