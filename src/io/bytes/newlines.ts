// Counts lines, and finds where they start and end.
import { BINARIES } from '../../wasm/binaries.js';
import { Kernel } from '../../wasm/kernel.js';
import { i32, lowestBit, placesOf, simd, u8 } from '../../wasm/machine.js';
import { INPUT, Workspace } from './workspace.js';

export const [NEWLINE, RETURN] = [0x0a, 0x0d];

function count(length: number): number {
  let newlines = 0;
  for (let at = 0; at < length; at += 32) newlines += simd.countBits(placesOf(NEWLINE, INPUT + at));
  return newlines;
}

/** Writes their offsets from the word `first` on, and returns where those end. */
function list(length: number, first: number): number {
  let out = first;
  for (let at = 0; at < length; at += 32)
    for (let found = placesOf(NEWLINE, INPUT + at); found; found &= found - 1)
      i32[out++] = at + lowestBit(found);
  return out;
}

/** Turns such a list of ends into one of starts. */
function toStarts(first: number, end: number): void {
  for (let at = end - 1; at > first; at--) i32[at] = i32[at - 1] + 1;
  i32[first] = 0;
}

/** Turns the starts into the indices of the doubtful lines, and returns where those end. */
function toDoubtful(first: number, end: number): number {
  let out = first;
  for (let at = first; at < end; at++) {
    const start = INPUT + i32[at];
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

function listPlainly(bytes: Buffer): number[] {
  const positions: number[] = [];
  for (let at = bytes.indexOf(NEWLINE); at >= 0; at = bytes.indexOf(NEWLINE, at + 1)) positions.push(at);
  return positions;
}

export function countNewlines(bytes: Buffer): number {
  const loaded = bytes.length < MIN_KERNEL_BYTES ? undefined : workspace.load(bytes);
  return loaded ? loaded.functions.count(bytes.length) : listPlainly(bytes).length;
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
  const { functions, words, output } = loaded;
  const first = output >> 2;
  const end = functions.list(bytes.length, first) + last.length;
  words.set(last, end - last.length);
  const ends = words.slice(first, end);
  functions.toStarts(first, end);
  const starts = words.slice(first, end);
  return { starts, ends, doubtful: words.slice(first, functions.toDoubtful(first, end)) };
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
