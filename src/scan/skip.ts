// The skip filter's loop: it lists where a literal may end, and the automaton walks only up to those places.
// Its plain twin is the walk itself.
import { GRAM_FACTORS } from '../automaton/filter.js';
import { unrolled } from '../wasm/kernel.js';
import { HITS, NIBBLES, NOTES, NOTES_BYTES, ODD_PAIRS, SPARE_VECTOR, TEXT, TRACE } from './memory.js';
import { denseStep } from './walk.js';

/** What `skip` returns for text that the filter cannot judge, since a literal may be spelled oddly there. */
export const ODD = -1;

export const STRIDES = [1, 2];

/** The longest odd spelling of a literal starts at most this far before its end. */
const LOOK_BACK = 80;

/** Text is read from this far before its place, so that no address is negative. */
const BASE = TEXT - 128;

const SHORT_VERDICTS = NOTES + 2 * NOTES_BYTES;

/** V8 would make a constant vector anew in each round of a loop, but keeps one that it has loaded. */
const constant = (name: string, value: string): string =>
  `v128[${SPARE_VECTOR}] = ${value}; let ${name} = v128[${SPARE_VECTOR}];`;

const hashes = (first: string, second: string): string =>
  `and(i16x8.add(i16x8.mul(or(${first}, caseBits), factor0), i16x8.mul(or(${second}, caseBits), factor1)), rows)`;

/** The verdicts of the grams that end at 8 positions, on those positions and on the 8 after them. */
function eightGrams(first: number, stride: number): string {
  const verdicts = Array.from({ length: 8 / stride }, (_, i) => {
    const position = first + i * stride;
    return `v128[${8 - i * stride} + grams + u16[${NOTES + NOTES_BYTES * (position & 1) + (position & ~1)} + slot]]`;
  });
  return verdicts.reduce((all, verdict) => `or(${all}, ${verdict})`);
}

const nibbleTest = (index: number): string => `
  and(
    i8x16.swizzle(v128[${NIBBLES + 32 * index}], and(text${index}, nibble)),
    i8x16.swizzle(v128[${NIBBLES + 32 * index + 16}], and(i16x8.shr_u(text${index}, 4), nibble)))`;

/**
 * Lists in the trace each position in `[from, to)` of TEXT that may hold a literal's last byte, and returns
 * the list's length in bytes. With a stride of n it looks up every n-th gram, and more positions pass.
 */
const skip = (stride: number, short: boolean): string => `
  function skip${stride}(from, to, grams) {
    ${constant('caseBits', 'i8x16.splat(0x20)')}
    ${constant('nibble', 'i8x16.splat(15)')}
    ${constant('ones', 'i8x16.splat(-1)')}
    ${constant('rows', 'i16x8.splat(0xfff0)')}
    ${unrolled(2, (i) => constant(`factor${i}`, `i16x8.splat(${GRAM_FACTORS[i]})`))}
    // It starts early, to gather the verdicts of the grams before the first position.
    let early = from + 120;
    let length = to - from + 8;
    // Meanwhile the trace lists the stretches that have more than ASCII and the bytes 0xff before the text.
    let wide = 0;
    let slot = 0;
    if (from) {
      ${unrolled(LOOK_BACK / 16, (i) => `i32[${TRACE + 4 * i}] = early - ${LOOK_BACK - 16 * i};`)}
      wide = ${LOOK_BACK / 4};
    }
    while (slot < length) {
      let at = early + slot;
      ${unrolled(short || stride === 1 ? 3 : 2, (i) => `let text${i} = v128[${BASE - 2 + i} + at];`)}
      i32[${TRACE} + wide] = at;
      wide += (bitmask(i8x16.sub(text0, ones)) != 0) << 2;
      ${unrolled(stride === 1 ? 2 : 1, (i) => `v128[${NOTES + NOTES_BYTES * i} + slot] = ${hashes(`text${i}`, `text${i + 1}`)};`)}
      ${short ? `v128[${SHORT_VERDICTS} + slot] = i8x16.eq(and(and(${nibbleTest(0)}, ${nibbleTest(1)}), ${nibbleTest(2)}), i8x16.splat(0));` : ''}
      slot += 16;
    }
    i32[${TRACE} + wide] = early + slot;
    if (hasOddPair(wide)) return ${ODD};

    let carried = i8x16.splat(0);
    let out = 0;
    slot = 0;
    while (slot < length) {
      let first = ${eightGrams(0, stride)};
      let second = ${eightGrams(8, stride)};
      let refused = i8x16.eq(or(lowHalves(first, second), highHalves(carried, first)), ones);
      carried = second;
      ${short ? `refused = and(refused, v128[${SHORT_VERDICTS} + slot]);` : ''}
      let passed = bitmask(refused) ^ 0xffff;
      while (passed) {
        let position = from - 8 + slot + ctz(passed);
        i32[${TRACE} + out] = position;
        out += (position >= from & position < to) << 2;
        passed &= passed - 1;
      }
      slot += 16;
    }
    return out;
  }`;

/** Looks at the stretches of 16 bytes that the trace lists, up to the one at byte `last`. */
const HAS_ODD_PAIR = `
  function hasOddPair(last) {
    let found = i8x16.splat(0);
    let left = u16[${ODD_PAIRS}];
    while (left) {
      let lead = i8x16.splat(u8[${ODD_PAIRS} + 2 * left]);
      let next = i8x16.splat(u8[${ODD_PAIRS + 1} + 2 * left]);
      let slot = 0;
      while (slot <= last) {
        let at = i32[${TRACE} + slot];
        found = or(found, and(i8x16.eq(v128[${BASE - 2} + at], lead), i8x16.eq(v128[${BASE - 1} + at], next)));
        slot += 4;
      }
      left -= 1;
    }
    return bitmask(found);
  }`;

const LANES = 4;

/**
 * Walks the last `steps` bytes up to each listed position, several at once, in a table that is all dense.
 * Appends the hits to HITS, at byte `out`, and returns its new end.
 */
const CONFIRM = `
  function confirm(listed, steps, origin, out, root) {
    ${unrolled(LANES - 1, (lane) => `i32[${TRACE + 4 * lane} + listed] = 0;`)}
    let slot = 0;
    while (slot < listed) {
      ${unrolled(LANES, (lane) => `let end${lane} = i32[${TRACE + 4 * lane} + slot]; let entry${lane} = root;`)}
      let back = 129 - steps;
      while (back <= 128) {
        ${unrolled(LANES, (lane) => denseStep(`entry${lane}`, `u8[${BASE} + end${lane} + back]`))}
        back += 1;
      }
      ${unrolled(
        LANES,
        (lane) => `
      i32[${HITS} + out] = i32[entry${lane} << 2];
      i32[${HITS + 4} + out] = origin + end${lane};
      out += (entry${lane} < 0 & slot + ${4 * lane} < listed) << 3;`,
      )}
      slot += ${4 * LANES};
    }
    return out;
  }`;

/** The functions `skip1`, `skip2` and so on, and `confirm`, for a filter with short literals or without. */
export function skipSource(short: boolean): string {
  return STRIDES.map((stride) => skip(stride, short)).join('') + HAS_ODD_PAIR + CONFIRM;
}
