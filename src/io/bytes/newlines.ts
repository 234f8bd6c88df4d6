// Counts and finds the ends of lines.
import { BINARIES } from '../../wasm/binaries.js';
import { Kernel } from '../../wasm/kernel.js';
import { i32, lowestBit, placesOf, simd } from '../../wasm/machine.js';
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

const ENTRIES = { count, list };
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

/** Where each line ends: at its newline, or for a last line without one, at the end of the bytes. */
export function lineEnds(bytes: Buffer): Int32Array {
  const last = bytes.length > 0 && bytes.at(-1) !== NEWLINE ? [bytes.length] : [];
  const loaded = bytes.length < MIN_KERNEL_BYTES ? undefined : workspace.load(bytes);
  if (!loaded) return Int32Array.from(listPlainly(bytes).concat(last));
  const { functions, words, output } = loaded;
  const end = functions.list(bytes.length, output >> 2);
  words.set(last, end);
  return words.slice(output >> 2, end + last.length);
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
