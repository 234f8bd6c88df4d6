// A batch without its accents, and the way back to the offsets of the original.
import { baseLetters, isAccent } from '../chars/accents.js';
import { IntList } from '../common/int-list.js';
import { BINARIES } from '../wasm/binaries.js';
import { type Instance, Kernel } from '../wasm/kernel.js';
import { CONSTANT_BYTES, i32, lowestBit, simd } from '../wasm/machine.js';
import { type Batch, BatchBuilder } from './batch.js';
import { decodeAt, encodedLength, INVALID } from './utf8.js';

/** No accent, and no letter that holds one, starts with a lower byte. */
const FIRST_LEAD = 0xc3;

const BLOCK = 1 << 15;
const LEADS = CONSTANT_BYTES >> 2;
const TEXT = 4 * (LEADS + BLOCK + 1);

/** Lists in LEADS the positions below `length` in TEXT that hold such a byte, and returns their number. */
function leads(length: number): number {
  let count = 0;
  for (let at = 0; at < length; at += 16) {
    for (
      let found = simd.signs(simd.lessen8(simd.load16(TEXT + at), simd.splat8(FIRST_LEAD - 0x80)));
      found;
      found &= found - 1
    ) {
      i32[LEADS + count] = at + lowestBit(found);
      count += Number(i32[LEADS + count] < length);
    }
  }
  return count;
}

const ENTRIES = { leads };

/** A shorter text is quicker to read in JavaScript than to copy. */
const MIN_KERNEL_BYTES = 200;

let kernel: Instance<typeof ENTRIES> | null | undefined;

function forEachLead(bytes: Buffer, from: number, to: number, visit: (position: number) => void): void {
  if (to - from >= MIN_KERNEL_BYTES && kernel === undefined)
    kernel = new Kernel(BINARIES.accents, ENTRIES).compiled(TEXT + BLOCK + 16) ?? null;
  if (to - from < MIN_KERNEL_BYTES || !kernel) {
    for (let at = from; at < to; at++) if (bytes[at] >= FIRST_LEAD) visit(at);
    return;
  }
  const { entries, memory } = kernel;
  for (let start = from; start < to; start += BLOCK) {
    const end = Math.min(to, start + BLOCK);
    memory.u8.set(bytes.subarray(start, end), TEXT);
    const count = entries.leads(end - start);
    for (let i = 0; i < count; i++) visit(start + memory.i32[LEADS + i]);
  }
}

const KEPT_BYTES = 1 << 22;
const REMOVED = 1;

let bases: Uint16Array | undefined;

/** By code point: its base letter, REMOVED, or 0 if it stays. */
function baseTable(): Uint16Array {
  const table = new Uint16Array(0x2200).map((_, codePoint) => (isAccent(codePoint) ? REMOVED : 0));
  for (const [letter, base] of baseLetters()) table[letter] = base;
  return table;
}

class Unaccented {
  private plain = new BatchBuilder();
  /** For each edit: the position after it in the plain batch, and how many bytes have been lost up to there. */
  private readonly positions = new IntList();
  private readonly lost = new IntList();
  private first = 0;

  /** The result is valid until the next call. */
  of(batch: Batch): Batch {
    const { bytes, starts, ends, count } = batch;
    const { plain, positions, lost } = this;
    positions.length = 0;
    lost.length = 0;
    if (count === 0) return batch;
    bases ??= baseTable();
    const table = bases;
    const [first, last] = [Math.min(starts[0], ends[0]), ends[count - 1]];
    let document = 0;
    let read = first;
    let written = 0;
    forEachLead(bytes, first, last, (at) => {
      while (ends[document] <= at) document++;
      const codePoint = at < starts[document] ? INVALID : decodeAt(bytes, at, ends[document]);
      const base = codePoint > 0 && codePoint < table.length ? table[codePoint] : 0;
      if (base === 0) return;
      if (read === first) this.copy(bytes, first, last);
      const out = plain.bytes;
      out.copyWithin(written, read - first, at - first);
      written += at - read;
      if (base >= 0x80) written += out.write(String.fromCharCode(base), written);
      else if (base !== REMOVED) out[written++] = base;
      read = at + encodedLength(codePoint);
      positions.push(written);
      lost.push(read - written);
    });
    if (positions.length === 0) return batch;
    plain.bytes.copyWithin(written, read - first, last - first);
    plain.bytes[written + last - read] = 0x0a;
    plain.clear();
    let edit = 0;
    const moved = (position: number): number => {
      while (edit < positions.length && positions.values[edit] + lost.values[edit] <= position) edit++;
      return position - (edit === 0 ? first : lost.values[edit - 1]);
    };
    for (let i = 0; i < count; i++) {
      if (starts[i] > ends[i]) plain.addBounds(moved(ends[i]) + 1, moved(ends[i]));
      else plain.addBounds(moved(starts[i]), moved(ends[i]));
    }
    this.first = first;
    return plain;
  }

  /** The position in the original batch for one in the plain one. It lies after the accents that stood there. */
  original(position: number): number {
    const { values, length } = this.positions;
    if (length === 0) return position;
    let [low, high] = [0, length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (values[middle] <= position) low = middle + 1;
      else high = middle;
    }
    return position + (low === 0 ? this.first : this.lost.values[low - 1]);
  }

  /** Lets go of what only a large batch needs. */
  release(): void {
    this.positions.release();
    this.lost.release();
    if (this.plain.bytes.length + 8 * this.plain.ends.length > KEPT_BYTES) this.plain = new BatchBuilder();
  }

  private copy(bytes: Buffer, first: number, last: number): void {
    const { plain } = this;
    if (plain.bytes.length <= last - first) plain.bytes = Buffer.allocUnsafeSlow(last - first + 1);
    bytes.copy(plain.bytes, 0, first, last);
  }
}

/** A thread has one batch at a time, so its sets share this. */
export const unaccented = new Unaccented();
