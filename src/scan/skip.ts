// Kernel: the skip filter lists where a literal may end, and the automaton walks only up to those places.
import { GRAM_FACTORS } from '../automaton/filter.js';
import { i32, lowestBit, simd, u8, u16, type Vector } from '../wasm/machine.js';
import { HAS_OUTPUT, Hit, NOTES, NOTES_BYTES, Scan, Table, TEXT, TRACE } from './memory.js';
import { rowStep } from './rows.js';

/** What `skip` returns for text that the filter cannot judge, since a literal may be spelled oddly there. */
export const ODD = -1;

/** With a stride of n it looks up every n-th gram, and more positions pass. These are the grams of eight positions. */
export const STRIDES = [
  { gear: 1, grams: [0, 1, 2, 3, 4, 5, 6, 7] },
  { gear: 2, grams: [0, 2, 4, 6] },
];
type Stride = (typeof STRIDES)[number];

/** The longest odd spelling of a literal starts at most this far before its end. */
const LOOK_BACK = 80;

const SHORT_VERDICTS = NOTES + 2 * NOTES_BYTES;

/** @inline */
function hashes(first: Vector, second: Vector): Vector {
  const caseBits = simd.splat8(0x20);
  const sum = simd.add16(
    simd.multiply16(simd.or(first, caseBits), simd.splat16(GRAM_FACTORS[0])),
    simd.multiply16(simd.or(second, caseBits), simd.splat16(GRAM_FACTORS[1])),
  );
  return simd.and(sum, simd.splat16(0xfff0));
}

/** The verdicts of the grams that end at 8 positions, on those positions and on the 8 after them. @inline */
function eightGrams(stride: Stride, grams: number, slot: number, first: number): Vector {
  let verdicts = simd.splat8(0);
  for (const gram of stride.grams) {
    const hash = simd.load2(slot + NOTES + NOTES_BYTES * (gram & 1) + first + (gram & ~1));
    const verdict = simd.load16(grams + hash + 8 - gram);
    verdicts = gram === 0 ? verdict : simd.or(verdicts, verdict);
  }
  return verdicts;
}

/** @inline */
function nibbleTest(tables: number, text: Vector): Vector {
  const nibble = simd.splat8(15);
  return simd.and(
    simd.lookUp(simd.load16(tables), simd.and(text, nibble)),
    simd.lookUp(simd.load16(tables + 16), simd.and(simd.shiftDown16(text, 4), nibble)),
  );
}

/** Lists in the trace each address in `[from, to)` that may hold a literal's last byte, and returns their number. */
export function skip(scanner: number, stride: Stride, hasShort: boolean, from: number, to: number): number {
  const grams = i32[scanner + Table.Grams];
  const nibbles = i32[scanner + Table.Nibbles];
  // It starts early, to gather the verdicts of the grams before the first position.
  const early = from - 8;
  const length = to - early;
  // Meanwhile the trace lists the stretches that have more than ASCII and the bytes 0xff before the text.
  let wide = 0;
  if (from > TEXT) for (let back = LOOK_BACK; back > 0; back -= 16) i32[TRACE + wide++] = early - 2 - back;
  let slot = 0;
  for (; slot < length; slot += 16) {
    const at = early - 2 + slot;
    const first = simd.load16(at);
    const second = simd.load16(at + 1);
    const third = simd.load16(at + 2);
    i32[TRACE + wide] = at;
    wide += Number(simd.signs(simd.subtract8(first, simd.splat8(-1))) !== 0);
    simd.store16(NOTES + slot, hashes(first, second));
    if (stride.gear === 1) simd.store16(NOTES + NOTES_BYTES + slot, hashes(second, third));
    if (hasShort) {
      const buckets = simd.and(
        simd.and(nibbleTest(nibbles, first), nibbleTest(nibbles + 32, second)),
        nibbleTest(nibbles + 64, third),
      );
      simd.store16(SHORT_VERDICTS + slot, simd.equal8(buckets, simd.splat8(0)));
    }
  }
  i32[TRACE + wide] = early - 2 + slot;
  if (hasOddPair(scanner, wide)) return ODD;

  const ones = simd.splat8(-1);
  let carried = simd.splat8(0);
  let listed = 0;
  for (slot = 0; slot < length; slot += 16) {
    const first = eightGrams(stride, grams, slot, 0);
    const second = eightGrams(stride, grams, slot, 8);
    let refused = simd.equal8(simd.or(simd.lowHalves(first, second), simd.highHalves(carried, first)), ones);
    carried = second;
    if (hasShort) refused = simd.and(refused, simd.load16(SHORT_VERDICTS + slot));
    for (let passed = simd.signs(refused) ^ 0xffff; passed; passed &= passed - 1) {
      const at = early + slot + lowestBit(passed);
      i32[TRACE + listed] = at;
      listed += Number(at >= from) & Number(at < to);
    }
  }
  return listed;
}

/** Looks at the stretches of 16 bytes that the trace lists, up to the one at `last`. */
function hasOddPair(scanner: number, last: number): boolean {
  let found = simd.splat8(0);
  for (let index = 0; index < i32[scanner + Table.OddPairCount]; index++) {
    const pair = u16[i32[scanner + Table.OddPairs] + index];
    const lead = simd.splat8(pair);
    const next = simd.splat8(pair >> 8);
    for (let slot = 0; slot <= last; slot++) {
      const at = i32[TRACE + slot];
      found = simd.or(
        found,
        simd.and(simd.equal8(simd.load16(at), lead), simd.equal8(simd.load16(at + 1), next)),
      );
    }
  }
  return simd.any(found);
}

const LANES = [0, 1, 2, 3];

/** Walks up to each listed address, several at once, in a table of rows. Appends the hits to `list`, and returns its new end. */
export function confirm(scanner: number, listed: number, list: number): number {
  const root = i32[scanner + Table.Root];
  const steps = i32[scanner + Table.FilterLongest];
  let out = list;
  for (const lane of LANES) i32[listed + TRACE + lane] = TEXT;
  for (let slot = 0; slot < listed; slot += LANES.length) {
    const entries = [root, root, root, root];
    const ends = [0, 0, 0, 0];
    for (const lane of LANES) ends[lane] = i32[slot + TRACE + lane] + 1;
    for (let back = steps; back > 0; back--)
      for (const lane of LANES) entries[lane] = rowStep(entries[lane], u8[ends[lane] - back]);
    for (const lane of LANES) {
      i32[out + Hit.Output] = simd.load4(entries[lane]);
      i32[out + Hit.Position] = ends[lane] - i32[Scan.Origin];
      out += Hit.Size * (Number((entries[lane] & HAS_OUTPUT) !== 0) & Number(slot + lane < listed));
    }
  }
  return out;
}
