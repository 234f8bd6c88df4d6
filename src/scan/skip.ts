// Kernel: the skip filter lists where a literal may end, and the automaton walks only up to those places.
import { GRAM_BITS, GRAM_FACTORS, PICKED, Picked, TAIL } from '../automaton/filter.js';
import { i32, simd, u8, u16, type Vector } from '../wasm/machine.js';
import { listMarks, noteMarks } from './marks.js';
import { HAS_OUTPUT, Hit, MARKS, NOTES, NOTES_BYTES, Scan, Table, TEXT, TRACE, WIDE } from './memory.js';
import { rowStep } from './rows.js';

// Each way to skip lists in the trace the addresses in `[from, to)` that may hold a literal's last byte, and returns their number.

/** What they return for text that the filter cannot judge, since a literal may be spelled oddly there. */
export const ODD = -1;

/** They take so many bytes in a turn. */
const TURN = 32;
const HALVES = [0, 16];

/** The longest odd spelling of a literal starts at most this far before its end. */
const LOOK_BACK = 96;

/** Of eight positions, those whose grams are looked up, and of four, those whose grams are hashed. */
export interface Stride {
  readonly grams: readonly number[];
  readonly phases: readonly number[];
}

const strideOf = (step: number): Stride => {
  const grams = [...Array(8).keys()].filter((position) => position % step === 0);
  return { grams, phases: grams.filter((position) => position < 4) };
};

/** The longer the stride, the more positions pass. */
export const [EACH, SECOND, FOURTH] = [1, 2, 4].map(strideOf);

const SHORT_VERDICTS = NOTES + 4 * NOTES_BYTES;
const UNUSED = SHORT_VERDICTS + NOTES_BYTES - 16;
const GRAM_MASK = new Uint8Array(Int32Array.from({ length: 4 }, () => GRAM_BITS * 0x010101).buffer);
const FACTORS = new Uint8Array(Uint16Array.from({ length: 8 }, (_, lane) => GRAM_FACTORS[lane & 1]).buffer);
const TAIL_BYTES = [...Array(TAIL).keys()];

/** By the low nibbles of their last bytes. */
export function skipByTails(scanner: number, from: number, to: number): number {
  const nibble = simd.splat8(15);
  const tables = [nibble, nibble, nibble, nibble, nibble];
  const before = [nibble, nibble, nibble, nibble, nibble];
  const previous = simd.and(simd.load16(from - 16), nibble);
  for (const byte of TAIL_BYTES) {
    tables[byte] = simd.load16(i32[scanner + Table.Tails] + 16 * byte);
    before[byte] = simd.lookUp(tables[byte], previous);
  }
  let wide = widesBefore(from);
  let marks = MARKS;
  for (let at = from; at < to; at += TURN) {
    const texts = [simd.load16(at), simd.load16(at + 16)];
    const buckets = [nibble, nibble];
    wide = noteWide(wide, at, simd.or(texts[0], texts[1]));
    for (const half of HALVES) {
      const nibbles = simd.and(texts[half >> 4], nibble);
      for (const byte of TAIL_BYTES) {
        const found = simd.lookUp(tables[byte], nibbles);
        const atEnd = byte === TAIL - 1 ? found : simd.window(before[byte], found, 17 - TAIL + byte);
        buckets[half >> 4] = byte === 0 ? atEnd : simd.and(buckets[half >> 4], atEnd);
        before[byte] = found;
      }
    }
    marks = noteMarks(
      marks,
      at,
      passing(simd.equal8(buckets[0], simd.splat8(0)), simd.equal8(buckets[1], simd.splat8(0))),
    );
  }
  return hasOddPair(scanner, wide) ? ODD : listMarks(marks, from, to, TRACE, 1) - TRACE;
}

const PICKS = [...Array(PICKED).keys()];

/** By a few bytes of the only literal. */
export function skipByPicks(scanner: number, from: number, to: number): number {
  const zeros = simd.splat8(0);
  const differing = [zeros, zeros, zeros];
  const wanted = [zeros, zeros, zeros];
  const backs = [0, 0, 0];
  for (const pick of PICKS) {
    const own = i32[scanner + Table.Picks] + Picked.Size * pick;
    differing[pick] = simd.load16(own + Picked.Differing);
    wanted[pick] = simd.load16(own + Picked.Wanted);
    // The last is the literal's last byte, which spares the loop a register.
    if (pick < PICKED - 1) backs[pick] = u8[own + Picked.Back];
  }
  let wide = widesBefore(from);
  let marks = MARKS;
  for (let at = from; at < to; at += TURN) {
    const fits = [simd.load16(at), simd.load16(at + 16)];
    wide = noteWide(wide, at, simd.or(fits[0], fits[1]));
    for (const half of HALVES)
      for (const pick of PICKS) {
        const text = simd.load16(at - backs[pick] + half);
        const same = simd.equal8(simd.or(text, differing[pick]), wanted[pick]);
        fits[half >> 4] = pick === 0 ? same : simd.and(fits[half >> 4], same);
      }
    if (simd.signs(simd.or(fits[0], fits[1]))) marks = noteMarks(marks, at, ~passing(fits[0], fits[1]));
  }
  return hasOddPair(scanner, wide) ? ODD : listMarks(marks, from, to, TRACE, 1) - TRACE;
}

/** By their grams. A verdict on a position is one on a literal that ends just before it. */
export function skipByGrams(
  scanner: number,
  stride: Stride,
  hasShort: boolean,
  from: number,
  to: number,
): number {
  // It starts early, to gather the verdicts of the grams before the first position.
  const early = from - 7;
  const length = to + 1 - early;
  if (hasOddPair(scanner, hashGrams(scanner, stride, hasShort, early, length, widesBefore(from)))) return ODD;
  const ones = simd.splat8(-1);
  let carried = simd.splat8(0);
  let marks = MARKS;
  for (let slot = 0; slot < length; slot += TURN) {
    const refusals = [ones, ones];
    for (const half of HALVES) {
      const first = eightGrams(stride, slot, half);
      const second = eightGrams(stride, slot, half + 8);
      refusals[half >> 4] = simd.or(simd.lowHalves(first, second), simd.highHalves(carried, first));
      if (hasShort)
        refusals[half >> 4] = simd.andNot(refusals[half >> 4], simd.load16(slot + SHORT_VERDICTS + half));
      carried = second;
    }
    marks = noteMarks(
      marks,
      early - 1 + slot,
      passing(simd.equal8(refusals[0], ones), simd.equal8(refusals[1], ones)),
    );
  }
  return listMarks(marks, from, to, TRACE, 1) - TRACE;
}

/** Notes for each gram the address of its verdicts, and for the short literals their buckets. Returns the end of WIDE. @inline */
function hashGrams(
  scanner: number,
  stride: Stride,
  hasShort: boolean,
  early: number,
  length: number,
  wideEnd: number,
): number {
  const gramMask = simd.constant(GRAM_MASK);
  const factors = simd.constant(FACTORS);
  const hashMask = simd.splat32(i32[scanner + Table.HashMask]);
  const table = simd.splat32(i32[scanner + Table.Grams]);
  const nibbles = i32[scanner + Table.Nibbles];
  let wide = wideEnd;
  for (let slot = 0, at = early - 2; slot < length; slot += TURN, at += TURN) {
    const texts = [simd.load16(at), simd.load16(at + 16)];
    wide = noteWide(wide, at, simd.or(texts[0], texts[1]));
    for (const half of HALVES) {
      for (const phase of stride.phases) {
        const text = phase === 0 ? texts[half >> 4] : simd.load16(at + half + phase);
        const hashes = simd.and(simd.dot16(simd.and(text, gramMask), factors), hashMask);
        simd.store16(slot + NOTES + NOTES_BYTES * phase + half, simd.add32(hashes, table));
      }
      if (hasShort)
        simd.store16(
          slot + SHORT_VERDICTS + half,
          simd.and(
            nibbleTest(nibbles, texts[half >> 4]),
            nibbleTest(nibbles + 32, simd.load16(at + half + 1)),
          ),
        );
    }
  }
  return wide;
}

/** The verdicts of the grams that end at 8 positions, on those positions and on the 8 after them. @inline */
function eightGrams(stride: Stride, slot: number, first: number): Vector {
  let verdicts = verdictOf(slot, first, 0);
  for (const gram of stride.grams) if (gram > 0) verdicts = simd.or(verdicts, verdictOf(slot, first, gram));
  // V8 would make all of a turn's loads first, and run out of registers. A store has it combine these now.
  if (stride === EACH || (stride === SECOND && first === 8)) simd.store16(UNUSED, verdicts);
  return verdicts;
}

/** @inline */
function verdictOf(slot: number, first: number, gram: number): Vector {
  return simd.load16(simd.load4(slot + NOTES + NOTES_BYTES * (gram & 3) + first + (gram & 4)) + 8 - gram);
}

/** @inline */
function nibbleTest(tables: number, text: Vector): Vector {
  const nibble = simd.splat8(15);
  return simd.and(
    simd.lookUp(simd.load16(tables), simd.and(text, nibble)),
    simd.lookUp(simd.load16(tables + 16), simd.and(simd.shiftDown16(text, 4), nibble)),
  );
}

function passing(refused: Vector, alsoRefused: Vector): number {
  return ~(simd.signs(refused) | (simd.signs(alsoRefused) << 16));
}

/** WIDE lists the turns that have more than ASCII, and those before the first. These two return its end. @inline */
function widesBefore(from: number): number {
  let wide = 4 * WIDE;
  if (from > TEXT)
    for (let back = LOOK_BACK; back > 0; back -= TURN, wide += 4) simd.store4(wide, from - back);
  return wide;
}

/** @inline */
function noteWide(wide: number, at: number, text: Vector): number {
  simd.store4(wide, at);
  return simd.signs(text) ? wide + 4 : wide;
}

/** @inline */
function hasOddPair(scanner: number, wideEnd: number): boolean {
  return wideEnd > 4 * WIDE && findOddPair(scanner, wideEnd);
}

function findOddPair(scanner: number, wideEnd: number): boolean {
  let found = simd.splat8(0);
  for (let index = 0; index < i32[scanner + Table.OddPairCount]; index++) {
    const pair = u16[i32[scanner + Table.OddPairs] + index];
    const lead = simd.splat8(pair);
    const next = simd.splat8(pair >> 8);
    for (let wide = 4 * WIDE; wide < wideEnd; wide += 4) {
      const at = simd.load4(wide);
      for (const half of HALVES)
        found = simd.or(
          found,
          simd.and(simd.equal8(simd.load16(at + half), lead), simd.equal8(simd.load16(at + half + 1), next)),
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
