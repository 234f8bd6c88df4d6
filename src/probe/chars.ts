// Kernel: reads characters for the probe, in either direction: one of a set, a stretch of them, or some plain text.
import { decodeAt, decodeBefore, encodedLength, INVALID } from '../text/utf8.js';
import { i32, lowestBit, simd, u8 } from '../wasm/machine.js';
import { Member, Probe, SetPart } from './memory.js';

/** A direction. Going backward, the next byte is the one before the address. */
export interface Way {
  readonly step: number;
  readonly behind: number;
  /** The register of the edge that it goes toward. */
  readonly edge: number;
}

export const FORWARD: Way = { step: 1, behind: 0, edge: Probe.End };
export const BACKWARD: Way = { step: -1, behind: -1, edge: Probe.Start };

export function memberAt(way: Way, set: number, at: number): Member {
  return u8[set + u8[at + way.behind]];
}

/** The bytes from `at` to the edge. */
export function roomAt(way: Way, at: number): number {
  return way === FORWARD ? i32[Probe.End] - at : at - i32[Probe.Start];
}

/** What `decide` says of a character: one of these, or its length and, if it is only possible, the bit Unsure. */
export const enum Decided {
  Outside = 0,
  Malformed = -1,
  Length = 7,
  Unsure = 8,
}

/** Looks at the whole of the next character. */
export function decide(way: Way, set: number, at: number): number {
  const char = way === FORWARD ? decodeAt(u8, at, i32[Probe.End]) : decodeBefore(u8, at, i32[Probe.Start]);
  if (char === INVALID || (char > 0xffff && u8[set + SetPart.SplitsPairs])) return Decided.Malformed;
  if (isInRanges(i32[(set + SetPart.Certain) >> 2], char)) return encodedLength(char);
  return isInRanges(i32[(set + SetPart.Possible) >> 2], char)
    ? encodedLength(char) | Decided.Unsure
    : Decided.Outside;
}

/** @inline */
function isInRanges(list: number, char: number): boolean {
  let first = list + 1;
  for (let count = i32[list] >> 1; count > 1; ) {
    const half = count >> 1;
    first += i32[first + 2 * half] <= char ? 2 * half : 0;
    count -= half;
  }
  return i32[list] > 0 && i32[first] <= char && char <= i32[first + 1];
}

/** By the high half of a byte: its bit in a set's tables for vectors. */
const ROW_BITS = Uint8Array.from({ length: 16 }, (_, half) => (half < 8 ? 1 << half : 0));

/**
 * How many of the next `most` bytes are sure members of `set`. Past the first `free`, it also stops at one that
 * `guard` may let pass. It may stop early at a byte beyond ASCII. @inline
 */
export function stretchOf(
  way: Way,
  set: number,
  guard: number,
  at: number,
  free: number,
  most: number,
): number {
  let length = 0;
  if (!simd.available) {
    for (let next = at; length < most && memberAt(way, set, next) === Member.Yes; next += way.step) {
      if (length >= free && memberAt(way, guard, next) !== Member.No) break;
      length++;
    }
    return length;
  }
  for (; length < most; length += 16) {
    const text = simd.load16(way === FORWARD ? at + length : at - length - 16);
    const columns = simd.and(text, simd.splat8(15));
    const rows = simd.lookUp(simd.constant(ROW_BITS), simd.and(simd.shiftDown16(text, 4), simd.splat8(15)));
    const outside = simd.signs(
      simd.equal8(simd.and(simd.lookUp(simd.load16(set + SetPart.Yes), columns), rows), simd.splat8(0)),
    );
    const passing = simd.signs(
      simd.equal8(simd.and(simd.lookUp(simd.load16(guard + SetPart.No), columns), rows), simd.splat8(0)),
    );
    const unguarded = Math.min(16, Math.max(0, free - length));
    const stops = outside | (passing & (way === FORWARD ? 0xffff << unguarded : 0xffff >> unguarded));
    if (stops) return Math.min(most, length + (way === FORWARD ? lowestBit(stops) : Math.clz32(stops) - 16));
  }
  return most;
}

/** What `compareText` says. */
export const enum Compared {
  Same,
  Different,
  /** Beyond ASCII, a character may have another spelling. */
  Unclear,
}

/** Of the next 16 bytes and the words of a Text instruction, whatever the edge. @inline */
export function compareText(way: Way, words: number, at: number): Compared {
  if (!simd.available) return Compared.Unclear;
  const text = simd.load16(way === FORWARD ? at : at - 16);
  const address = words << 2;
  const differing =
    simd.signs(simd.equal8(simd.or(text, simd.load16(address + 16)), simd.load16(address))) ^ 0xffff;
  if (differing === 0) return Compared.Same;
  return differing & simd.signs(text) ? Compared.Unclear : Compared.Different;
}
