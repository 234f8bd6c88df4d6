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
   * For the longer literals: GRAM_REACH bytes for each hash of three bytes. In byte d, a bucket's bit is
   * set if none of its literals has such a gram ending d bytes before its own end.
   */
  readonly grams: Uint8Array;
  /**
   * For those of up to SHORT bytes, which would let most grams pass: for the last three bytes in turn, a
   * table for the low nibble and one for the high. A bucket's bit is set if one of its literals has that
   * nibble there. Empty if there is no such literal.
   */
  readonly nibbles: Uint8Array;
  /** The first two bytes of each spelling that is not regular, as that of k is in the Kelvin sign. */
  readonly oddPairs: Uint16Array;
  /** Bytes in the longest regular spelling of any literal. */
  readonly longest: number;
}

export const GRAM_HASHES = 4096;
export const GRAM_REACH = 8;
export const GRAM_FACTORS = [0x9e3b, 0x6ed9];

const SHORT = 3;
const BUCKETS = 8;
const PER_STEP = 64;

/** With more, the filter lets most text pass. */
const MAX_LITERALS = 3000;

/** As a vector of 16-bit lanes computes it. Letter case in ASCII makes no difference. */
function gramHash(a: number, b: number, c: number): number {
  const sum = (a | (b << 8) | 0x2020) * GRAM_FACTORS[0] + (b | (c << 8) | 0x2020) * GRAM_FACTORS[1];
  return (sum & 0xffff) >> 4;
}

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
    grams: yield* gramTable(inBuckets(sorted.filter(({ length }) => length > SHORT))),
    nibbles: nibbleTables(inBuckets(sorted.filter(({ length }) => length <= SHORT))),
    oddPairs: Uint16Array.from(oddPairs),
    longest: sorted.reduce((most, { length }) => Math.max(most, length), 0),
  };
}

/** Cuts a list, shortest first, into stretches. A short literal has fewer tests, so it gets more room. */
function inBuckets(literals: readonly Spelled[]): Spelled[][] {
  const weightOf = ({ length }: Spelled): number => 1 / Math.min(Math.max(1, length - 2), GRAM_REACH) ** 2;
  let left = literals.reduce((sum, literal) => sum + weightOf(literal), 0);
  const buckets: Spelled[][] = [];
  let room = 0;
  for (const literal of literals) {
    if (room <= weightOf(literal) / 2 && buckets.length < BUCKETS) {
      room = left / (BUCKETS - buckets.length);
      buckets.push([]);
    }
    buckets[buckets.length - 1].push(literal);
    room -= weightOf(literal);
    left -= weightOf(literal);
  }
  return buckets;
}

function* gramTable(buckets: readonly Spelled[][]): Steps<Uint8Array> {
  const tested = new Uint8Array(GRAM_REACH).fill(0xff);
  buckets.forEach(([shortest], bucket) => {
    for (let d = shortest.length - 2; d < GRAM_REACH; d++) tested[d] &= ~(1 << bucket);
  });
  const table = new Uint8Array(GRAM_HASHES * GRAM_REACH);
  table.set(tested);
  for (let filled = GRAM_REACH; filled < table.length; filled *= 2) table.copyWithin(filled, 0, filled);
  for (const [bucket, literals] of buckets.entries()) {
    for (const literal of literals) allowGrams(table, literal, 1 << bucket);
    yield;
  }
  return table;
}

function allowGrams(table: Uint8Array, literal: Spelled, bit: number): void {
  for (let d = 0; d < GRAM_REACH && d + 3 <= literal.length; d++) {
    const end = literal.length - d;
    const [as, bs, cs] = [literal[end - 3], literal[end - 2], literal[end - 1]];
    for (let i = 0; i < as.length; i += sameButForCase(as)) {
      for (let j = 0; j < bs.length; j += sameButForCase(bs)) {
        for (let k = 0; k < cs.length; k += sameButForCase(cs))
          table[GRAM_REACH * gramHash(as[i], bs[j], cs[k]) + d] &= ~bit;
      }
    }
  }
}

/** 2 for the two cases of an ASCII letter, which have one hash, and otherwise 1. */
const sameButForCase = (values: readonly number[]): number => (values[0] < 0x80 ? 2 : 1);

function nibbleTables(buckets: readonly Spelled[][]): Uint8Array {
  const tables = new Uint8Array(buckets.length > 0 ? 32 * SHORT : 0);
  buckets.forEach((literals, bucket) => {
    for (const literal of literals) {
      const first = 32 * (SHORT - literal.length);
      for (let at = 0; at < first; at++) tables[at] |= 1 << bucket;
      literal.forEach((values, i) => {
        for (const byte of values) {
          tables[first + 32 * i + (byte & 15)] |= 1 << bucket;
          tables[first + 32 * i + 16 + (byte >> 4)] |= 1 << bucket;
        }
      });
    }
  });
  return tables;
}
