// Counts lines, and finds where they start and end.
import { BINARIES } from '../../wasm/binaries.js';
import { Kernel } from '../../wasm/kernel.js';
import { i32, lowestBit, placesOf, simd, u8 } from '../../wasm/machine.js';
import { Workspace } from './workspace.js';

export const [NEWLINE, RETURN] = [0x0a, 0x0d];

/** The places of the newlines among the next 32 bytes, as far as those come before `to`. @inline */
function newlinesAt(at: number, to: number): number {
  return placesOf(NEWLINE, at) & (-1 >>> Math.max(0, at + 32 - to));
}

const QUARTERS = [0, 16, 32, 48];

/** A lane's count has room for so many bytes in turns of four vectors. */
const COUNTED_BYTES = 63 * 64;
const LANES = [...Array(16).keys()];

/** These take addresses. */
function count(from: number, to: number, spare: number): number {
  const newline = simd.splat8(NEWLINE);
  let newlines = 0;
  let at = from;
  while (at + COUNTED_BYTES <= to) {
    let counts = simd.splat8(0);
    for (const end = at + COUNTED_BYTES; at < end; at += 64)
      for (const quarter of QUARTERS)
        counts = simd.subtract8(counts, simd.equal8(simd.load16(at + quarter), newline));
    simd.store16(spare, counts);
    for (const lane of LANES) newlines += u8[spare + lane];
  }
  for (; at < to; at += 32) newlines += simd.countBits(newlinesAt(at, to));
  return newlines;
}

/** Writes their offsets from the word `first` on, and returns where those end. Only a line of under 32 bytes costs a branch. */
function list(from: number, to: number, first: number): number {
  let out = first;
  for (let at = from; at < to; at += 32) {
    let found = placesOf(NEWLINE, at);
    i32[out] = at - from + lowestBit(found);
    out += Number(found !== 0);
    for (found &= found - 1; found; found &= found - 1) i32[out++] = at - from + lowestBit(found);
  }
  while (out > first && i32[out - 1] >= to - from) out--;
  return out;
}

/** Turns such a list of ends into one of starts. */
function toStarts(first: number, end: number): void {
  for (let at = end - 1; at > first; at--) i32[at] = i32[at - 1] + 1;
  i32[first] = 0;
}

/** Turns the starts into the indices of the doubtful lines, and returns where those end. */
function toDoubtful(from: number, first: number, end: number): number {
  let out = first;
  for (let at = first; at < end; at++) {
    const start = from + i32[at];
    i32[out] = at - first;
    if (u8[start] <= 0x20 || mayBeSpace(u8[start], u8[start + 1])) out++;
  }
  return out;
}

/** By the first two bytes of a character beyond ASCII. A byte-order mark counts as a space. */
export function mayBeSpace(lead: number, next: number): boolean {
  return lead === 0xc2 || lead === 0xe1 || lead === 0xe2 || lead === 0xef || (lead === 0xe3 && next === 0x80);
}

const ENTRIES = { count, list, toStarts, toDoubtful };
const workspace = new Workspace(new Kernel(BINARIES.newlines, ENTRIES));

/** Less than this is quicker to search than to copy. */
const MIN_KERNEL_BYTES = 2048;

/** Memory in which lines are counted and found without a copy. */
export const bufferForLines = (length: number): Buffer => workspace.allocate(length);

function listPlainly(bytes: Buffer): number[] {
  const positions: number[] = [];
  for (let at = bytes.indexOf(NEWLINE); at >= 0; at = bytes.indexOf(NEWLINE, at + 1)) positions.push(at);
  return positions;
}

export function countNewlines(bytes: Buffer): number {
  const loaded = bytes.length < MIN_KERNEL_BYTES ? undefined : workspace.load(bytes);
  if (!loaded) return listPlainly(bytes).length;
  return loaded.functions.count(loaded.input, loaded.input + bytes.length, loaded.output);
}

export interface LineBounds {
  readonly starts: Int32Array;
  /** A line ends at its newline, or if the last has none, at the end of the bytes. */
  readonly ends: Int32Array;
  /** The indices, ascending, of at least all that are empty or start with a space or a byte-order mark. */
  readonly doubtful: Int32Array;
}

export function lineBounds(bytes: Buffer): LineBounds {
  const last = bytes.length > 0 && bytes.at(-1) !== NEWLINE ? [bytes.length] : [];
  const loaded = bytes.length < MIN_KERNEL_BYTES ? undefined : workspace.load(bytes);
  if (!loaded) {
    const ends = Int32Array.from(listPlainly(bytes).concat(last));
    return {
      starts: ends.map((_, i) => (i === 0 ? 0 : ends[i - 1] + 1)),
      ends,
      doubtful: ends.map((_, i) => i),
    };
  }
  const { functions, words, input, output } = loaded;
  const first = output >> 2;
  const end = functions.list(input, input + bytes.length, first) + last.length;
  words.set(last, end - last.length);
  const ends = words.slice(first, end);
  functions.toStarts(first, end);
  const starts = words.slice(first, end);
  return { starts, ends, doubtful: words.slice(first, functions.toDoubtful(input, first, end)) };
}

/** The line of each offset in `bytes`. It is quickest for offsets that ascend. */
export function lineFinder(bytes: Buffer, firstLine: number): (offset: number) => number {
  let [known, line] = [0, firstLine];
  return (offset) => {
    if (offset < known) [known, line] = [0, firstLine];
    line += countNewlines(bytes.subarray(known, offset));
    known = offset;
    return line;
  };
}
