// The tables of the skip filter, which says where a literal cannot end. scan/skip.ts reads them.
import type { Steps } from '../common/steps.js';
import { codePointIn, type TextList } from '../common/text-list.js';
import { bytesOf, type Spellings } from './alphabet.js';

/**
 * Literals fall into eight *buckets*, one for each bit of a byte. A position passes if all the tests of
 * some bucket let it. Only a literal's *regular* spellings count: those with the length of its first.
 */
export interface Filter {
  /**
   * For the longer literals: GRAM_REACH bytes for each hash of three bytes. In byte d, a bucket's bit is set if none
   * of its literals has such a gram ending d bytes before the byte that follows it.
   */
  readonly grams: Uint8Array;
  /**
   * For those of up to SHORT bytes, which would let most grams pass: for the last two bytes in turn, a
   * table for the low nibble and one for the high. A bucket's bit is set if one of its literals has that
   * nibble there. Empty if there is no such literal.
   */
  readonly nibbles: Uint8Array;
  /** For all literals, in place of both: such a table for the low nibble of each of the last TAIL bytes. Empty unless they are few. */
  readonly tails: Uint8Array;
  /** Where there is only one literal: a `Picked` for each of PICKED of its bytes. Else empty. */
  readonly picks: Uint8Array;
  /** The first two bytes of each spelling that is not regular, as that of k is in the Kelvin sign. */
  readonly oddPairs: Uint16Array;
  /** Bytes in the longest regular spelling of any literal. */
  readonly longest: number;
}

/** Offsets of bytes: vectors of the bits in which its spellings differ and of the byte with those set, and how far before the last it stands. */
export const enum Picked {
  Differing = 0,
  Wanted = 16,
  Back = 32,
  Size = 48,
}

export const GRAM_REACH = 8;
export const GRAM_FACTORS = [0x9e3b, 0x6ed9];

/** Of each byte, a gram has only these bits. So case makes no difference, and a byte beside a literal has few values. */
export const GRAM_BITS = 0x1f;
const ANY_BYTE = [...Array(GRAM_BITS + 1).keys()];

/** A table for few literals is small, so that it stays in the first-level cache. */
const HASHES = { least: 1024, perLiteral: 32, most: 4096 };

/** A bucket with a literal of up to so many bytes also tests the grams that have only two of its bytes. */
const FEW_GRAMS = 6;

export const TAIL = 5;
export const PICKED = 3;
const SHORT = 2;
const BUCKETS = 8;
const PER_STEP = 64;

/** With more, the grams let most text pass, and so do the tails. */
const MAX_LITERALS = 3000;
const MAX_TAILS = 48;

/** For each byte of a literal, the values that it has in the regular spellings. */
type Spelled = readonly (readonly number[])[];

/** For the `distinct` ones of `literals`, by their indices. */
export function* buildFilter(
  literals: TextList,
  distinct: Int32Array,
  spellings: Spellings,
): Steps<Filter | undefined> {
  if (distinct.length === 0 || distinct.length > MAX_LITERALS) return undefined;
  const oddPairs = new Set<number>();
  const known: Spelled[] = [];
  const spell = (char: number): Spelled => {
    const all = spellings(char).map(bytesOf);
    for (const bytes of all) if (bytes.length !== all[0].length) oddPairs.add(bytes[0] | (bytes[1] << 8));
    const regular = all.filter(({ length }) => length === all[0].length);
    known[char] = all[0].map((_, i) => [...new Set(regular.map((bytes) => bytes[i]))]);
    return known[char];
  };
  // Neighbours in this order end alike, and so blur each other least in a bucket.
  const byEnding = new Map<string, Spelled>();
  const { units, ends } = literals;
  for (const index of distinct) {
    const bytes: (readonly number[])[] = [];
    let ending = '';
    for (let at = index === 0 ? 0 : ends[index - 1]; at < ends[index]; at++) {
      const char = codePointIn(units, at);
      if (char > 0xffff) at++;
      bytes.push(...(known[char] ?? spell(char)));
      ending = String.fromCodePoint(char) + ending;
    }
    byEnding.set(String.fromCharCode(Math.min(bytes.length, GRAM_REACH + 2)) + ending, bytes);
    if (byEnding.size % PER_STEP === 0) yield;
  }
  const sorted = [...byEnding.keys()].sort().map((key) => byEnding.get(key) as Spelled);
  return {
    grams: yield* gramTable(sorted.filter(({ length }) => length > SHORT)),
    nibbles: nibbleTables(
      sorted.filter(({ length }) => length <= SHORT),
      SHORT,
      [0, 4],
    ),
    tails: nibbleTables(sorted.length <= MAX_TAILS ? sorted : [], TAIL, [0]),
    picks: sorted.length === 1 ? picksOf(sorted[0]) : new Uint8Array(0),
    oddPairs: Uint16Array.from(oddPairs),
    longest: sorted.reduce((most, { length }) => Math.max(most, length), 0),
  };
}

/** Bytes that lie far apart say least of each other. One that leads a character says little, so a later one is taken. */
function picksOf(literal: Spelled): Uint8Array {
  const picks = new Uint8Array(Picked.Size * PICKED);
  for (let pick = 0; pick < PICKED; pick++) {
    let at = Math.floor((pick * (literal.length - 1)) / (PICKED - 1));
    if (literal[at][0] >= 0xc0) at += Math.clz32(~(literal[at][0] << 24)) - 1;
    const [first] = literal[at];
    const differing = literal[at].reduce((bits, byte) => bits | (byte ^ first), 0);
    const own = picks.subarray(Picked.Size * pick);
    own.fill(differing, Picked.Differing, Picked.Wanted).fill(first | differing, Picked.Wanted, Picked.Back);
    own[Picked.Back] = literal.length - 1 - at;
  }
  return picks;
}

/** Cuts a list, shortest first, into stretches. A short literal has fewer tests, so it gets more room. */
function inBuckets(literals: readonly Spelled[]): Spelled[][] {
  const weights = literals.map(({ length }) => 1 / Math.min(Math.max(1, length - 2), GRAM_REACH) ** 2);
  let left = weights.reduce((sum, weight) => sum + weight, 0);
  const buckets: Spelled[][] = [];
  let room = 0;
  for (let i = 0; i < literals.length; i++) {
    if (room <= weights[i] / 2 && buckets.length < BUCKETS) {
      room = left / (BUCKETS - buckets.length);
      buckets.push([]);
    }
    buckets[buckets.length - 1].push(literals[i]);
    room -= weights[i];
    left -= weights[i];
  }
  return buckets;
}

function* gramTable(literals: readonly Spelled[]): Steps<Uint8Array> {
  const wanted = Math.min(HASHES.most, Math.max(HASHES.least, HASHES.perLiteral * literals.length));
  const table = new Uint8Array(GRAM_REACH * 2 ** Math.ceil(Math.log2(wanted)));
  const buckets = inBuckets(literals);
  const reaches = buckets.map(([{ length }]) =>
    length <= FEW_GRAMS ? [0, length - 1] : [1, Math.min(length - 2, GRAM_REACH - 1)],
  );
  table.fill(0xff, 0, GRAM_REACH);
  reaches.forEach(([first, last], bucket) => {
    for (let d = 0; d < GRAM_REACH; d++) if (d < first || d > last) table[d] &= ~(1 << bucket);
  });
  for (let filled = GRAM_REACH; filled < table.length; filled *= 2) table.copyWithin(filled, 0, filled);
  for (const [bucket, [first, last]] of reaches.entries()) {
    for (const literal of buckets[bucket])
      for (let d = first; d <= last; d++) allowGram(table, literal, d, 1 << bucket);
    yield;
  }
  return table;
}

function allowGram(table: Uint8Array, literal: Spelled, d: number, bit: number): void {
  const end = literal.length - d;
  const as = end > 1 ? literal[end - 2] : ANY_BYTE;
  const bs = literal[end - 1];
  const cs = d > 0 ? literal[end] : ANY_BYTE;
  const mask = table.length / GRAM_REACH - 1;
  for (let i = 0; i < as.length; i += stepIn(as)) {
    for (let j = 0; j < bs.length; j += stepIn(bs)) {
      const sum = ((as[i] & GRAM_BITS) | ((bs[j] & GRAM_BITS) << 8)) * GRAM_FACTORS[0];
      for (let k = 0; k < cs.length; k += stepIn(cs))
        table[GRAM_REACH * (((sum + (cs[k] & GRAM_BITS) * GRAM_FACTORS[1]) >> 4) & mask) + d] &= ~bit;
    }
  }
}

/** The two cases of an ASCII letter have one hash. */
const stepIn = (values: readonly number[]): number => (values !== ANY_BYTE && values[0] < 0x80 ? 2 : 1);

/** For each of the last `count` bytes, a table for the nibble at each of `shifts`. */
function nibbleTables(literals: readonly Spelled[], count: number, shifts: readonly number[]): Uint8Array {
  const tables = new Uint8Array(literals.length > 0 ? 16 * count * shifts.length : 0);
  inBuckets(literals).forEach((members, bucket) => {
    for (const literal of members) {
      for (let table = 0; 16 * table < tables.length; table++) {
        const values = literal[literal.length - count + Math.floor(table / shifts.length)];
        const nibbles =
          values?.map((byte) => (byte >> shifts[table % shifts.length]) & 15) ?? ANY_BYTE.slice(0, 16);
        for (const nibble of nibbles) tables[16 * table + nibble] |= 1 << bucket;
      }
    }
  });
  return tables;
}
