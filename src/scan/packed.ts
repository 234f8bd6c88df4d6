// Kernel: the table of a large automaton, packed so that the part which text visits stays in the cache.
//
// Only the first states have a row. Any other goes by the row of the nearest among its fallbacks, and holds only the
// steps that differ from that: at its *place* plus their class, in the gaps that other states have left. A step is
// `place << 8 | class`, so a state can tell its own from those of the others. The word at its place is the address of
// its row, whose last byte is no class. The place is odd if it has an output, and then the next word is that `<< 8`.
//
// States that find no room stay compact. Their places follow the table's size, two for each.
import { ROOT } from '../automaton/automaton.js';
import { NONE } from '../common/int-list.js';
import { i32, lowestBit, simd, u8 } from '../wasm/machine.js';
import { targetOf } from './compact.js';
import { CLASSES, Table } from './memory.js';
import { copyWords } from './rows.js';

/** The table holds no place or output from here on. */
export const PLACE_LIMIT = 1 << 24;

/** Places are looked for from this far before the last that was given. */
const LOOK_BACK = 96;

/** `table` is the address of its first word. @inline */
export function packedStep(table: number, entry: number, byte: number): number {
  const byteClass = u8[CLASSES + byte];
  const row = simd.load4(entry);
  const holder = u8[entry + (byteClass << 2)] === byteClass ? entry : row;
  return table + ((simd.load4(holder + (byteClass << 2)) >>> 8) << 2);
}

export function compactStep(scanner: number, entry: number, byte: number): number {
  let state = compactStateOf(scanner, entry);
  for (; state >= i32[scanner + Table.Placed]; state = i32[i32[scanner + Table.Fallbacks] + state]) {
    const target = targetOf(scanner, state, u8[CLASSES + byte]);
    if (target !== NONE) return entryOf(scanner, target);
  }
  return packedStep(i32[scanner + Table.Address], entryOf(scanner, state), byte);
}

/** For an entry that has one. @inline */
export function outputOf(scanner: number, isWhole: boolean, entry: number): number {
  if (isWhole || compactStateOf(scanner, entry) < 0) return simd.load4(entry + 4) >>> 8;
  return i32[i32[scanner + Table.Outputs] + compactStateOf(scanner, entry)];
}

function compactStateOf(scanner: number, entry: number): number {
  return ((entry >> 2) - i32[scanner + Table.Words] - i32[scanner + Table.Size]) >> 1;
}

function entryOf(scanner: number, state: number): number {
  return 4 * (i32[scanner + Table.Words] + placeOf(scanner, state));
}

function hasOutput(scanner: number, state: number): number {
  return Number(i32[i32[scanner + Table.Outputs] + state] !== NONE);
}

/** @inline */
function placeOf(scanner: number, state: number): number {
  if (state < i32[scanner + Table.Placed]) return i32[i32[scanner + Table.Places] + state];
  return i32[scanner + Table.Size] + 2 * state + hasOutput(scanner, state);
}

export function maskWordsOf(rowWords: number): number {
  return (rowWords + 31) >> 5;
}

/** Takes up to so many more steps. It first places one state after another, and then fills them in. */
export function packStates(scanner: number, count: number): void {
  let left = count;
  while (left > 0 && i32[scanner + Table.Filled] === 0 && findPlace(scanner, i32[scanner + Table.Placed]))
    left--;
  for (; left > 0 && i32[scanner + Table.Filled] < i32[scanner + Table.Placed]; left--)
    fill(scanner, i32[scanner + Table.Filled]++);
  if (i32[scanner + Table.Filled] === Math.max(1, i32[scanner + Table.Placed]))
    i32[scanner + Table.Root] = entryOf(scanner, ROOT);
}

/** Returns false if there is no room for it, or no such state. */
function findPlace(scanner: number, state: number): boolean {
  if (state === i32[scanner + Table.States]) return false;
  const edges = i32[scanner + Table.FirstEdges] + state;
  const size = i32[scanner + Table.Size];
  const rowWords = i32[scanner + Table.RowWords];
  const top = i32[scanner + Table.Top];
  // It finds a place by two rows past the last at the latest, and no edge leads to a state past the number of edges.
  if (top + 2 * rowWords + 16 > size || size + 2 * i32[edges + 1] + 2 > PLACE_LIMIT) return false;
  if (i32[i32[scanner + Table.Outputs] + state] >= PLACE_LIMIT) return false;
  const maskWords = maskWordsOf(rowWords);
  const mask = i32[scanner + Table.Masks] + state * maskWords;
  const odd = hasOutput(scanner, state);
  if (state >= i32[scanner + Table.Rows]) {
    const inherited = i32[scanner + Table.Masks] + i32[i32[scanner + Table.Fallbacks] + state] * maskWords;
    for (let word = 0; word < maskWords; word++) i32[mask + word] = i32[inherited + word];
    for (let edge = i32[edges]; edge < i32[edges + 1]; edge++) {
      const byteClass = u8[i32[scanner + Table.Labels] + edge];
      i32[mask + (byteClass >> 5)] |= 1 << byteClass;
    }
  }
  const taken = i32[scanner + Table.Taken];
  const place = firstFree(
    taken,
    Math.max(i32[scanner + Table.Rows] * rowWords, top - LOOK_BACK) & ~1,
    odd,
    mask,
    maskWords,
  );
  u8[taken + place] = 0xff;
  u8[taken + place + odd] = 0xff;
  for (let word = 0; word < maskWords; word++)
    for (let bits = i32[mask + word]; bits; bits &= bits - 1)
      u8[taken + place + 32 * word + lowestBit(bits)] = 0xff;
  i32[i32[scanner + Table.Places] + state] = place;
  i32[scanner + Table.Top] = Math.max(top, place);
  i32[scanner + Table.Placed] = state + 1;
  return true;
}

/** The first place from an even one on that has its own words free, and those of the classes in `mask`. @inline */
function firstFree(taken: number, from: number, odd: number, mask: number, maskWords: number): number {
  for (let place = from; ; place += 16) {
    let clashes = simd.or(simd.load16(taken + place), simd.load16(taken + place + odd));
    for (let word = 0; word < maskWords; word++)
      for (let bits = i32[mask + word]; bits; bits &= bits - 1)
        clashes = simd.or(clashes, simd.load16(taken + place + 32 * word + lowestBit(bits)));
    const free = ~simd.signs(clashes) & (0x5555 << odd);
    if (free) return place + lowestBit(free);
  }
}

/** A state starts as a copy of its fallback, which comes earlier. */
function fill(scanner: number, state: number): void {
  const words = i32[scanner + Table.Words];
  const rowWords = i32[scanner + Table.RowWords];
  const fallback = i32[i32[scanner + Table.Fallbacks] + state];
  const own = words + placeOf(scanner, state);
  const inherited = words + placeOf(scanner, fallback);
  const hasRow = state < i32[scanner + Table.Rows];
  const first = hasRow ? words + state * rowWords : own;
  i32[own] = hasRow ? 4 * first : i32[inherited];
  if (hasOutput(scanner, state)) i32[own + 1] = i32[i32[scanner + Table.Outputs] + state] << 8;
  if (state === ROOT) for (let word = 0; word < rowWords; word++) i32[first + word] = (own - words) << 8;
  else if (hasRow) copyWords(first, words + fallback * rowWords, rowWords);
  else {
    const mask = i32[scanner + Table.Masks] + fallback * maskWordsOf(rowWords);
    for (let word = 0; word < maskWordsOf(rowWords); word++) {
      for (let bits = i32[mask + word]; bits; bits &= bits - 1) {
        const byteClass = 32 * word + lowestBit(bits);
        i32[own + byteClass] = i32[inherited + byteClass];
      }
    }
  }
  const edges = i32[scanner + Table.FirstEdges] + state;
  for (let edge = i32[edges]; edge < i32[edges + 1]; edge++) {
    const byteClass = u8[i32[scanner + Table.Labels] + edge];
    i32[first + byteClass] = (placeOf(scanner, i32[i32[scanner + Table.Targets] + edge]) << 8) | byteClass;
  }
}
